#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimator/geometry/types.hpp"

// Robust geometry between views. Image points are (x/z, y/z), and so is each tolerance. All of it is seeded.

namespace reckon {

struct RobustPose {
  Pose T_reference_camera;
  /// For each correspondence.
  std::vector<bool> inlier;
  int inlier_count = 0;
};

/// P3P in RANSAC: the camera's pose in the frame of the points. It is not refined.
[[nodiscard]] std::optional<RobustPose> locate_camera(std::span<const Vec3> points,
                                                      std::span<const Vec2> seen, double tolerance);

/// The poses of the second view in the first, with a baseline of 1, that explain the correspondences with
/// their points in front of both: from the essential matrix, and from a homography, since a plane leaves two
/// that only a third view or a gyro can tell apart. The best comes first, and no two are alike.
[[nodiscard]] std::vector<RobustPose> relative_poses(std::span<const Vec2> first,
                                                     std::span<const Vec2> second, double tolerance);

}  // namespace reckon
