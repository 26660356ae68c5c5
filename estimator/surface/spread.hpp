#pragma once

#include "estimator/surface/keypoints.hpp"
#include "estimator/surface/stereo_pair.hpp"

namespace reckon::surface {

/// Those first that are furthest from any stronger one, so that any first part is strong and well spread.
void order_by_spread(const std::vector<Keypoint>& keypoints, std::vector<StereoMatch>& matches);

/// The share of the cells of an 8 by 8 grid that hold a match.
[[nodiscard]] double coverage_of(const std::vector<StereoMatch>& matches, cv::Size image);

}  // namespace reckon::surface
