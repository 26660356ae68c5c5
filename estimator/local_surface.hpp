#pragma once

#include <vector>

#include "estimator/tracked_frame.hpp"

namespace reckon {

/// SIFT's.
using SiftDescriptor = std::array<std::uint8_t, 128>;

struct SurfacePoint {
  /// In the first camera's frame, by the calibration's baseline.
  Eigen::Vector3f position_m = Eigen::Vector3f::Zero();
  /// How well its direction is known in each image.
  float sigma_rad = 0;
  Colour colour{};
  SiftDescriptor descriptor{};
};

/// What one stereo pair shows of the scene. It has no points where nothing could be seen.
struct LocalSurface {
  /// The pair's stamp.
  TimeNs time_ns = 0;
  /// The second camera's place in the first one's frame.
  Vec3 baseline_m = Vec3::Zero();
  /// Those most worth keeping come first, so any first part of them is well spread.
  std::vector<SurfacePoint> points;
  /// The share of the image that they cover.
  double coverage = 0;
};

}  // namespace reckon
