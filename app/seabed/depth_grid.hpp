#pragma once

#include <algorithm>
#include <vector>

#include "app/seabed/lattice.hpp"
#include "app/seabed/seabed_point.hpp"

namespace reckon {

struct DepthCell {
  float depth_m = NAN;
  /// Those that lie near that depth. 0 where it is interpolated.
  std::uint32_t points = 0;
  Rgb colour{};
  bool has_colour = false;

  [[nodiscard]] bool has_depth() const { return !std::isnan(depth_m); }
};

/// The seabed as a height field.
struct DepthGrid {
  Lattice lattice;
  std::vector<DepthCell> cells;

  /// Beyond the edges, an empty cell.
  [[nodiscard]] DepthCell at(int row, int column) const {
    return lattice.contains(row, column) ? cells[lattice.index(row, column)] : DepthCell();
  }
  /// Depths within this of each other, in one cell or close by, are of one surface.
  [[nodiscard]] double tolerance_m() const { return std::max(2 * lattice.cell_m, 0.3); }
  /// Whether both have depths, with no cliff between them.
  [[nodiscard]] bool joins(const DepthCell& a, const DepthCell& b) const {
    return std::abs(a.depth_m - b.depth_m) <= 2 * tolerance_m();
  }
};

}  // namespace reckon
