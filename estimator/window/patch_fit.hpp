#pragma once

#include <span>

#include "estimator/window/problem.hpp"

namespace reckon {

/// A visual point near the returns, from the middle beam's camera, in the oldest frame's axes and in metres.
struct PatchPoint {
  Vec3 position_m;
  /// Its error, which lies along the ray that it was seen by.
  Vec3 error_m;
};

struct PatchPlane {
  Vec3 centroid_m;
  Vec3 normal;
  double offset_sigma_m = 0;
  /// How far the surface strays from the plane.
  double roughness_m = 0;
  /// Of the normal, at worst.
  double slope_sigma = 0;
};

/// The plane through the points' centroid, leaving out those far off it. Points that span no plane are taken
/// to face the beam. Nothing if they are too few, or if the beam would only graze them.
[[nodiscard]] std::optional<PatchPlane> fit_patch(std::vector<PatchPoint> points, const Vec3& beam_direction);

}  // namespace reckon
