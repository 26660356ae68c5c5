#pragma once

#include <functional>

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"

namespace reckon::trigger {

/// The wire from an emulated board to its emulated cameras.
struct EmulatedWire {
  /// Each is called with the pulse's count and the time of its leading edge.
  std::vector<std::function<void(std::uint32_t, TimeNs)>> cameras;
  /// So that the cameras can wake in time.
  TimeNs next_pulse_ns = kMaxTimeNs;
};

[[nodiscard]] std::unique_ptr<Emulator> make_board_emulator(const DeviceSetup& setup);

}  // namespace reckon::trigger
