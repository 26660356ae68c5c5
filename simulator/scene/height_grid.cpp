#include "simulator/scene/height_grid.hpp"

#include <algorithm>

namespace reckon {
namespace {

struct SplineTaps {
  std::array<std::size_t, 4> index;
  std::array<double, 4> weight;
};

SplineTaps spline_taps(double cells_from_middle, int count) {
  const double place = std::clamp(cells_from_middle + (count - 1) / 2.0, 0.0, count - 1.0);
  const int cell = static_cast<int>(place);
  const double t = place - cell;
  const double s = 1 - t;
  SplineTaps taps{{},
                  {-t * s * s / 2, 1 + t * t * (1.5 * t - 2.5), 1 + s * s * (1.5 * s - 2.5), -s * t * t / 2}};
  for (int k = 0; k < 4; ++k) taps.index[k] = std::clamp(cell - 1 + k, 0, count - 1);
  return taps;
}

}  // namespace

double HeightGrid::at(const Vec2& north_east_m) const {
  const SplineTaps down = spline_taps((centre_m.x() - north_east_m.x()) / cell_m, rows);
  const SplineTaps across = spline_taps((north_east_m.y() - centre_m.y()) / cell_m, columns);
  double height_m = 0;
  for (int j = 0; j < 4; ++j) {
    const float* row = &heights_m[down.index[j] * columns];
    double in_row_m = 0;
    for (int i = 0; i < 4; ++i) in_row_m += across.weight[i] * row[across.index[i]];
    height_m += down.weight[j] * in_row_m;
  }
  return height_m;
}

double HeightGrid::largest_step_m() const {
  const auto width = static_cast<std::size_t>(columns);
  float step_m = 0;
  for (std::size_t k = 0; k < heights_m.size(); ++k) {
    if (k % width > 0) step_m = std::max(step_m, std::abs(heights_m[k] - heights_m[k - 1]));
    if (k >= width) step_m = std::max(step_m, std::abs(heights_m[k] - heights_m[k - width]));
  }
  return step_m;
}

}  // namespace reckon
