#pragma once

#include "estimator/window/prior.hpp"
#include "estimator/window/tracks.hpp"

namespace reckon {

struct Located {
  Pose T_oldest_camera;
  int inliers = 0;
  /// The pose is far from the forecast, by the forecast's own covariance.
  bool is_disputed = false;
};

/// A frame's pose from its sightings of the points that have a depth: refined from the forecast, and where
/// that leaves many of them unexplained, also from P3P. Of two poses that each explain enough points, as a
/// shoal and the seabed do, it takes the one that fits the forecast. Nothing if there are too few points.
[[nodiscard]] std::optional<Located> locate_frame(const WindowProblem& problem, const Tracks& tracks,
                                                  int frame, const PoseForecast& forecast,
                                                  double tolerance_px);

}  // namespace reckon
