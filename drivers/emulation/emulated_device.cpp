#include "drivers/emulation/emulated_device.hpp"

#include <utility>

namespace reckon {
namespace {

constexpr std::size_t kMaxStalledBytes = 16 << 20;

std::unique_ptr<DevicePort> port_for(const Driver& driver, const DeviceSetup& setup, bool real_ports) {
  if (!driver.emulator_has_link) return std::make_unique<DevicePort>();
  const YamlValue link = setup.keys.require("link");
  const LinkAddress address = read_link(link);
  if (address.kind != LinkAddress::Kind::path) return make_socket_port(address);
  if (driver.default_baud == 0)
    link.fail("this device has no serial port to emulate; give --rewire, or a socket as its link");
  return real_ports ? make_wired_port(address.place, baud_of(driver, setup)) : make_pty_port(address.place);
}

}  // namespace

EmulatedDevice::EmulatedDevice(const DeviceSetup& setup, bool real_ports, TimeNs now_ns)
    : has_link_(checked_driver(setup).emulator_has_link),
      emulator_(checked_driver(setup).make_emulator(setup)),
      port_(port_for(checked_driver(setup), setup, real_ports)) {
  port_->plug();
  emulator_->power_on(now_ns, *this);
}

void EmulatedDevice::set_fault(FaultKind fault, TimeNs now_ns) {
  const FaultKind ended = std::exchange(fault_, fault);
  if (ended == fault) return;
  if (ended == FaultKind::stall) port_->send(std::exchange(stalled_, {}));
  if (fault == FaultKind::unplug) port_->unplug();
  if (ended == FaultKind::unplug) {
    port_->plug();
    emulator_->power_on(now_ns, *this);
  }
}

void EmulatedDevice::measure(const Arrival& arrival, TimeNs now_ns) {
  // Without a link of its own to tamper with, every fault is a silence.
  if (fault_ == FaultKind::unplug || (fault_ != FaultKind::none && !has_link_)) return;
  emulator_->measure(arrival, now_ns, *this);
}

TimeNs EmulatedDevice::step(TimeNs now_ns) {
  if (fault_ == FaultKind::unplug) return kMaxTimeNs;
  std::array<std::uint8_t, 4096> buffer{};
  const DevicePort::Input input = port_->exchange(buffer);
  if (input.host_connected) emulator_->connected(now_ns, *this);
  if (input.count > 0 && fault_ != FaultKind::silence)
    emulator_->receive(std::span(buffer).first(input.count), now_ns, *this);
  return emulator_->tick(now_ns, *this);
}

void EmulatedDevice::watch(std::vector<pollfd>& watched) const {
  if (fault_ != FaultKind::unplug) port_->watch(watched);
}

void EmulatedDevice::send(Bytes bytes) {
  if (fault_ == FaultKind::none) {
    port_->send(bytes);
  } else if (fault_ == FaultKind::stall && stalled_.size() < kMaxStalledBytes) {
    stalled_.insert(stalled_.end(), bytes.begin(), bytes.end());
  } else if (fault_ == FaultKind::garble) {
    std::vector<std::uint8_t> garbled;
    for (const std::uint8_t byte : bytes) {
      const auto luck = random_() % 100;
      if (luck >= 2) garbled.push_back(luck < 12 ? static_cast<std::uint8_t>(random_()) : byte);
    }
    port_->send(garbled);
  }
}

}  // namespace reckon
