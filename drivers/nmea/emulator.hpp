#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"

namespace reckon::nmea {

inline constexpr int kUsualBaud = 9600;

/// A receiver that sends GST and GGA for each fix, and a GGA of quality 0 each second in between.
[[nodiscard]] std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup);

}  // namespace reckon::nmea
