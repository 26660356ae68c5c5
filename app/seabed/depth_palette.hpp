#pragma once

#include "app/seabed/depth_grid.hpp"

namespace reckon {

/// From pale yellow in the shallows to dark blue. It spans all but the most extreme cells of a grid.
struct DepthPalette {
  /// At least one cell has a depth.
  explicit DepthPalette(const DepthGrid& grid);

  [[nodiscard]] Rgb colour_at(double depth_m) const;

  double shallow_m = 0;
  double deep_m = 0;
};

}  // namespace reckon
