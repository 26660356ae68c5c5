#pragma once

#include "estimator/surface/stereo_pair.hpp"

namespace reckon::surface {

/// Of the `count` matches that are nearest to a spot in the image, the nearest first.
[[nodiscard]] std::vector<double> inverse_depths_around(const std::vector<StereoMatch>& matches,
                                                        cv::Point2f spot, std::size_t count);

/// The 3σ test. It holds each disparity against those around it: against all, it would cut off the near or
/// the far part of a deep scene.
void remove_odd_disparities(const StereoPair& pair, std::vector<StereoMatch>& matches);

/// Those with fewer than two others near them in space. What is near grows with their distance.
void remove_isolated(const StereoPair& pair, std::vector<StereoMatch>& matches);

}  // namespace reckon::surface
