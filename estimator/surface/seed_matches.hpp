#pragma once

#include "estimator/surface/keypoints.hpp"
#include "estimator/surface/stereo_pair.hpp"

namespace reckon::surface {

/// Matches a pair's keypoints by their descriptors, near their epipolar lines and at any depth.
[[nodiscard]] std::vector<StereoMatch> match_seeds(const StereoPair& pair, const std::vector<Keypoint>& first,
                                                   const std::vector<Keypoint>& second);

}  // namespace reckon::surface
