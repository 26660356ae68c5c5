#pragma once

#include <span>

#include "estimator/surface/sightings.hpp"

namespace reckon::surface {

/// The T_known_seen that lays one triangle on the other. Errors of depth make it rough.
[[nodiscard]] Pose pose_of_triangle(const SightingLists& lists, const std::array<Tie, 3>& ties);

/// Cauchy's: a tie that misses by `tolerance` sigmas has half its weight.
[[nodiscard]] inline double weight_of(double squared_miss, double tolerance) {
  return 1 / (1 + squared_miss / square(tolerance));
}

/// Minimises the errors in the images. The covariance is for the errors that the sightings state.
/// Nothing if the ties do not fix a pose.
[[nodiscard]] std::optional<RelativePose> refine_pose(const SightingLists& lists, std::span<const Tie> ties,
                                                      const Pose& T_known_seen, double tolerance,
                                                      int iterations);

/// In sigmas, squared, for each tie.
[[nodiscard]] std::vector<double> squared_misses(const SightingLists& lists, std::span<const Tie> ties,
                                                 const Pose& T_known_seen);

}  // namespace reckon::surface
