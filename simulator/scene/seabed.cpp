#include "simulator/scene/seabed.hpp"

#include "simulator/scene/height_file.hpp"

namespace reckon {
namespace {

/// The path's own heights, spread sideways: each cell takes after the nearest parts of it.
HeightGrid heights_of_path(const Path& path) {
  constexpr int kSamples = 400;
  constexpr double kMarginM = 10;
  constexpr double kMostCells = 150;
  std::vector<Vec3> samples;
  Eigen::AlignedBox2d box;
  for (int k = 0; k <= kSamples; ++k) {
    samples.push_back(path.T_world_body(path.duration_s() * k / kSamples).translation);
    box.extend(samples.back().head<2>());
  }
  const Vec2 size_m = box.sizes().array() + 2 * kMarginM;
  const double cell_m = std::max(1.0, size_m.maxCoeff() / kMostCells);
  HeightGrid grid{static_cast<int>(size_m.y() / cell_m) + 2, static_cast<int>(size_m.x() / cell_m) + 2,
                  cell_m, box.center()};
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      const Vec2 place =
          grid.centre_m + cell_m * Vec2((grid.rows - 1) / 2.0 - row, column - (grid.columns - 1) / 2.0);
      double sum = 0;
      double weights = 0;
      for (const Vec3& sample : samples) {
        const double weight =
            1 / square(square((sample.head<2>() - place).squaredNorm() + square(3 * cell_m)));
        sum -= weight * sample.z();
        weights += weight;
      }
      grid.heights_m.push_back(static_cast<float>(sum / weights));
    }
  }
  return grid;
}

}  // namespace

Seabed::Seabed(const SeabedPlan& plan, const Path& path, Dice dice)
    : level_m_(plan.altitude_m.value_or(plan.depth_m)),
      roughness_(plan.roughness, dice, true),
      top_m_(level_m_ - roughness_.amplitude_m()),
      steepness_(roughness_.steepness()) {
  if (plan.altitude_m) {
    grid_ = heights_of_path(path);
  } else if (!plan.file.empty()) {
    grid_ = read_height_file(plan);
  }
  if (grid_) {
    // The spline overshoots its cells, and is steeper than they are.
    const double step_m = grid_->largest_step_m();
    top_m_ -= *std::ranges::max_element(grid_->heights_m) + step_m / 2;
    steepness_ += 2 * step_m / grid_->cell_m;
  }
}

double Seabed::depth_m(const Vec2& north_east_m) const {
  return level_m_ - roughness_.at({north_east_m.x(), north_east_m.y(), 0}) -
         (grid_ ? grid_->at(north_east_m) : 0);
}

double Seabed::range_m(const Ray& ray) const {
  Ray below_top = ray;
  const double descent = ray.direction.z();
  const double headroom_m = top_m_ - ray.origin.z();
  if (descent > 0) {
    below_top.from_m = std::max(ray.from_m, headroom_m / descent);
  } else if (headroom_m > 0) {
    return kNoHit;
  } else if (descent < 0) {
    below_top.to_m = std::min(ray.to_m, headroom_m / descent);
  }
  return march(below_top, descent + steepness_ * ray.direction.head<2>().norm(),
               [this](const Vec3& point) { return depth_m(point.head<2>()) - point.z(); });
}

}  // namespace reckon
