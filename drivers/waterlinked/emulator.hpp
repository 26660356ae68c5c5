#pragma once

#include "drivers/emulation/emulator.hpp"
#include "drivers/waterlinked/settings.hpp"

namespace reckon::waterlinked {

/// Reports each of the dive's velocities unasked. Old firmware has no stamps, and answers no command.
[[nodiscard]] std::unique_ptr<Emulator> make_emulator(const Settings& settings);

}  // namespace reckon::waterlinked
