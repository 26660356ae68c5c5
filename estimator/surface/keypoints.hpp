#pragma once

#include <opencv2/core.hpp>

#include "estimator/local_surface.hpp"

namespace reckon::surface {

struct Keypoint {
  cv::Point2f spot;
  /// The blob's diameter.
  float size_px = 0;
  /// How likely another view is to find it.
  float worth = 0;
  SiftDescriptor descriptor{};
};

/// SIFT's, the worthiest first.
[[nodiscard]] std::vector<Keypoint> find_keypoints(const cv::Mat1b& image, std::size_t most);

}  // namespace reckon::surface
