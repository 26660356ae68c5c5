#pragma once

#include "estimator/filter/filter.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// A landmark as a sensor saw it. Its errors are the range's, and two angles square to the line of sight,
/// which have no singular direction.
struct LandmarkSighting {
  LandmarkSighting() = default;
  LandmarkSighting(const LandmarkSample& sample, const Sensor& sensor, const Vec3& tracked_point);

  /// From the tracked point, along the body's axes.
  [[nodiscard]] Vec3 offset_body() const { return head_body + range_m * axes_body.col(0); }
  [[nodiscard]] Mat3 noise_body() const;
  [[nodiscard]] double largest_sigma_m() const {
    return std::max(sigma[0], range_m * sigma.tail<2>().maxCoeff());
  }

  Vec3 head_body = Vec3::Zero();
  /// Along the line of sight, and the ways in which bearing and elevation grow.
  Mat3 axes_body = Mat3::Identity();
  double range_m = 0;
  Vec3 sigma = Vec3::Zero();
  double id = -1;
};

[[nodiscard]] Observation observe_landmark(const NavState& state, const LandmarkSighting& sighting,
                                           const MapState& landmark);

}  // namespace reckon
