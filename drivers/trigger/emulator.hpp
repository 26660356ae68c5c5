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
  /// When a pulse would have exposed the dive's latest image. The board falls into step with these.
  TimeNs image_pulse_ns = kNever;
};

[[nodiscard]] std::unique_ptr<Emulator> make_board_emulator(const DeviceSetup& setup);

}  // namespace reckon::trigger
