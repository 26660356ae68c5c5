#pragma once

#include "simulator/path.hpp"
#include "simulator/scene/height_grid.hpp"
#include "simulator/scene/roughness.hpp"
#include "simulator/scene/shape.hpp"

namespace reckon {

/// A height field without end.
class Seabed : public Shape {
 public:
  /// Throws an InputError for a file that is unfit.
  Seabed(const SeabedPlan& plan, const Path& path, Dice dice);

  [[nodiscard]] double depth_m(const Vec2& north_east_m) const;
  [[nodiscard]] double range_m(const Ray& ray) const override;

 private:
  double level_m_;
  Roughness roughness_;
  std::optional<HeightGrid> grid_;
  /// No part of it is shallower, or steeper.
  double top_m_;
  double steepness_;
};

}  // namespace reckon
