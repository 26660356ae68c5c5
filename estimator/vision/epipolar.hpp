#pragma once

#include <optional>
#include <span>
#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon::vision {

/// Unit vectors toward one spot, each in its own camera's frame.
struct RayPair {
  Vec3 first;
  Vec3 second;
};

[[nodiscard]] std::vector<RayPair> ray_pairs(std::span<const Vec2> first, std::span<const Vec2> second);

/// Sampson's distance on the sphere: the angle by which the rays must move to meet.
[[nodiscard]] double epipolar_error(const Pose& T_first_second, const RayPair& rays);

/// Five-point RANSAC. The pose is any of the four that share the essential matrix.
[[nodiscard]] std::optional<Pose> five_point_pose(std::span<const RayPair> pairs, double tolerance,
                                                  int max_samples);

/// Minimises a robust epipolar error. A pose from five points alone misses many pairs that are good.
[[nodiscard]] Pose refine_relative_pose(Pose T_first_second, std::span<const RayPair> pairs,
                                        double tolerance);

/// The R_first_second that explains most pairs with no baseline at all.
[[nodiscard]] Quat fit_pure_turn(std::span<const RayPair> pairs);

}  // namespace reckon::vision
