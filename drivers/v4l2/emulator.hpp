#pragma once

#include "drivers/emulation/emulator.hpp"
#include "drivers/v4l2/settings.hpp"

namespace reckon::v4l2 {

/// Sends a dive's JPEGs, or else a test pattern, to the stand-in. It has the sensor's resolution only.
[[nodiscard]] std::unique_ptr<Emulator> make_camera_emulator(const Settings& settings);

}  // namespace reckon::v4l2
