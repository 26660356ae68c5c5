#pragma once

#include <random>

#include "drivers/driver.hpp"
#include "drivers/emulation/device_port.hpp"
#include "drivers/emulation/fault.hpp"

namespace reckon {

/// An emulator on its port, with the faults that come between them.
class EmulatedDevice : private EmulatedPort {
 public:
  /// Plugs it in. With `real_ports`, a link that is a path is a serial port of this computer.
  EmulatedDevice(const DeviceSetup& setup, bool real_ports, TimeNs now_ns);

  void set_fault(FaultKind fault, TimeNs now_ns);
  void measure(const Arrival& arrival, TimeNs now_ns);
  /// Serves the host. Returns when it next has something to do.
  TimeNs step(TimeNs now_ns);
  void watch(std::vector<pollfd>& watched) const;

 private:
  void send(Bytes bytes) override;
  [[nodiscard]] int host_baud() const override { return port_->host_baud(); }
  void set_baud(int baud) override { port_->set_baud(baud); }
  [[nodiscard]] bool is_real_wire() const override { return port_->is_real_wire(); }

  bool has_link_;
  std::unique_ptr<Emulator> emulator_;
  std::unique_ptr<DevicePort> port_;
  FaultKind fault_ = FaultKind::none;
  std::vector<std::uint8_t> stalled_;
  std::minstd_rand random_;
};

}  // namespace reckon
