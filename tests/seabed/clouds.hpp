#pragma once

#include <doctest/doctest.h>

#include <random>

#include "app/seabed/seabed.hpp"

namespace reckon::test {

using SeabedCloud = std::vector<SeabedPoint>;
using DepthField = std::function<double(double north_m, double east_m)>;

/// It differs by direction, so that a flipped or transposed grid is wrong.
inline double sloping_depth_m(double north_m, double east_m) {
  return 20 + 0.1 * north_m + 0.3 * std::sin(east_m);
}

/// Evenly at random over a square, with 1 cm of noise. Where the depth is NaN there are none.
inline SeabedCloud strewn(const DepthField& depth_m, int count = 40'000, double side_m = 10,
                          std::array<double, 2> south_west_m = {}) {
  std::mt19937 random(count);
  std::uniform_real_distribution<double> across(0, side_m);
  std::normal_distribution<double> noise_m(0, 0.01);
  SeabedCloud cloud;
  for (int k = 0; k < count; ++k) {
    const double north_m = across(random);
    const double east_m = across(random);
    const double down_m = depth_m(north_m, east_m) + noise_m(random);
    if (!std::isnan(down_m)) cloud.push_back({south_west_m[0] + north_m, south_west_m[1] + east_m, down_m});
  }
  return cloud;
}

inline SeabedCloud both_clouds(SeabedCloud first, const SeabedCloud& second) {
  for (const SeabedPoint& point : second) first.push_back(point);
  return first;
}

inline std::optional<GriddedSeabed> seabed_if_any(const SeabedCloud& cloud, const GriddingPlan& plan = {}) {
  return build_seabed([&cloud](const auto& take) { std::ranges::for_each(cloud, take); }, plan);
}

inline GriddedSeabed seabed_of(const SeabedCloud& cloud, const GriddingPlan& plan = {}) {
  std::optional<GriddedSeabed> seabed = seabed_if_any(cloud, plan);
  REQUIRE(seabed.has_value());
  return std::move(seabed).value_or(GriddedSeabed());
}

}  // namespace reckon::test
