#pragma once

#include "app/seabed/census.hpp"
#include "app/seabed/depth_grid.hpp"

namespace reckon {

/// In each cell, the median of the deepest substantial layer of points, if the cells around bear it out.
[[nodiscard]] DepthGrid find_floor(const PointStream& points, const Census& census);

}  // namespace reckon
