#pragma once

#include "app/seabed/depth_grid.hpp"

namespace reckon {

/// For each cell, whether it is empty but has seabed on both sides along at least two of its row, its column
/// and its diagonals. A strip missed between two survey lines is thus a gap, even if it is open at its ends.
/// One direction would be met by every dent in the survey's edge.
[[nodiscard]] std::vector<bool> find_gaps(const DepthGrid& grid);

}  // namespace reckon
