#pragma once

#include "drivers/driver.hpp"

namespace reckon::teledyne {

/// A PD0 file as a dvl, with one measurement for each ensemble, and an ahrs if the unit gave its attitude.
[[nodiscard]] std::optional<Capture> read_pd0_capture(Bytes file);

}  // namespace reckon::teledyne
