#pragma once

#include "config/scene_plan.hpp"
#include "simulator/scene/height_grid.hpp"

namespace reckon {

/// The plan's file, placed as it says: an image if it is named as one, and else an ESRI ASCII grid. Throws an
/// InputError.
[[nodiscard]] HeightGrid read_height_file(const SeabedPlan& plan);

}  // namespace reckon
