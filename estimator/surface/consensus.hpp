#pragma once

#include "estimator/surface/sightings.hpp"

namespace reckon::surface {

/// In sigmas. It is wide, for a calibration's errors come on top of the stated ones.
inline constexpr double kInlierGate = 6;

struct Consensus {
  Pose T_known_seen;
  std::vector<Tie> inliers;
  std::vector<Tie> outliers;
};

/// The rigid pose that most ties agree on, by RANSAC with a fixed seed. The likeliest ties must come first.
[[nodiscard]] Consensus find_consensus(const SightingLists& lists, const std::vector<Tie>& ties);

}  // namespace reckon::surface
