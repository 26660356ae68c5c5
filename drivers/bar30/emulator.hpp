#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/emulation/emulator.hpp"

namespace reckon::bar30 {

/// The chip, behind the stand-in bus.
[[nodiscard]] std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup);

}  // namespace reckon::bar30
