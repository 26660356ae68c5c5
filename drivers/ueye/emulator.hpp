#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"

namespace reckon::ueye {

/// A camera that fires on the emulated board's pulses, and sends its frames to the stand-in library.
[[nodiscard]] std::unique_ptr<Emulator> make_camera_emulator(const DeviceSetup& setup);

}  // namespace reckon::ueye
