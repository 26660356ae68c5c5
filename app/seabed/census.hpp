#pragma once

#include <vector>

#include "app/seabed/extent.hpp"
#include "app/seabed/lattice.hpp"

namespace reckon {

inline constexpr std::size_t kMaxSeabedCells = std::size_t{2048} * 2048;

/// How many points lie in each cell.
struct Census {
  Lattice lattice;
  std::vector<std::uint32_t> counts;
};

/// With cells of `cell_m`, doubled until the grid fits. For 0, with the smallest power of two at which the
/// points form a surface, not lines or specks.
[[nodiscard]] Census take_census(const PointStream& points, const CloudExtent& extent, double cell_m);

}  // namespace reckon
