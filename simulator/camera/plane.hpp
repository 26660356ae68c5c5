#pragma once

#include <vector>

namespace reckon {

/// A number for each pixel, row by row.
struct Plane {
  Plane(int columns, int rows)
      : width(columns), height(rows), values(static_cast<std::size_t>(columns) * rows) {}

  [[nodiscard]] float* row(int y) { return &values[static_cast<std::size_t>(y) * width]; }
  [[nodiscard]] const float* row(int y) const { return &values[static_cast<std::size_t>(y) * width]; }

  int width;
  int height;
  std::vector<float> values;
};

/// A Gaussian blur, with the edges continued. `out` is another plane of the same size.
void blur(const Plane& in, float sigma_px, Plane& out);

}  // namespace reckon
