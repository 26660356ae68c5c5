#pragma once

#include "app/seabed/depth_grid.hpp"

namespace reckon {

/// Interpolates across up to two empty cells between measured ones, along rows, columns and diagonals.
void fill_small_holes(DepthGrid& grid);

/// Without the empty rows and columns at its edges. It has no cells if none has a depth.
[[nodiscard]] DepthGrid cropped(const DepthGrid& grid);

}  // namespace reckon
