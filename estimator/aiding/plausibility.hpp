#pragma once

#include "common/measurement.hpp"

namespace reckon {

/// False for what no vehicle could have measured, and for what the sensor itself flags as invalid.
[[nodiscard]] bool is_plausible(const Sample& sample);

}  // namespace reckon
