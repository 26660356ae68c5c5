#pragma once

#include "drivers/emulation/emulator.hpp"
#include "drivers/imagenex/settings.hpp"

namespace reckon::imagenex {

/// Of `settings` it takes the mounting, the water and the firmware's habits. The rest comes by command.
[[nodiscard]] std::unique_ptr<Emulator> make_head_emulator(const Settings& settings);

}  // namespace reckon::imagenex
