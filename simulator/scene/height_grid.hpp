#pragma once

#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon {

/// Heights, upward, on a map with north at the top. Beyond its edges they stay as at the edge.
struct HeightGrid {
  int columns = 0;
  int rows = 0;
  double cell_m = 1;
  /// North and east of its middle.
  Vec2 centre_m = Vec2::Zero();
  /// Row by row, from the north-west.
  std::vector<float> heights_m;

  /// A smooth surface through the cells' middles (Catmull-Rom).
  [[nodiscard]] double at(const Vec2& north_east_m) const;
  /// The greatest difference in height between neighbouring cells.
  [[nodiscard]] double largest_step_m() const;
};

}  // namespace reckon
