#pragma once

#include <poll.h>

#include <vector>

#include "drivers/emulation/emulator.hpp"
#include "drivers/link/address.hpp"

namespace reckon {

/// The device's end of a link, which can be unplugged. This base leads nowhere.
class DevicePort : public EmulatedPort {
 public:
  struct Input {
    bool host_connected = false;
    std::size_t count = 0;
  };

  /// Throws if the port cannot be made.
  virtual void plug() {}
  virtual void unplug() {}
  /// Adds what exchange() waits for.
  virtual void watch(std::vector<pollfd>& /*watched*/) const {}
  /// Accepts, sends on and reads, without blocking.
  virtual Input exchange(std::span<std::uint8_t> /*buffer*/) { return {}; }

  void send(Bytes /*bytes*/) override {}
  [[nodiscard]] int host_baud() const override { return 0; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }
};

/// A new pty, with a symbolic link to it at `path` while it is plugged in.
[[nodiscard]] std::unique_ptr<DevicePort> make_pty_port(const std::string& path);
/// A serial port of this computer, wired to the vehicle's.
[[nodiscard]] std::unique_ptr<DevicePort> make_wired_port(const std::string& path, int baud);
/// It listens for one host at a time; or, for UDP, sends to where the host listens, or listens where it
/// sends.
[[nodiscard]] std::unique_ptr<DevicePort> make_socket_port(const LinkAddress& address);

/// A port of the loopback address that is free now.
[[nodiscard]] std::uint16_t free_loopback_port(LinkAddress::Kind kind);

}  // namespace reckon
