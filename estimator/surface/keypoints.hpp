#pragma once

#include <opencv2/core.hpp>

#include "estimator/local_surface.hpp"

namespace reckon::surface {

struct Keypoint {
  cv::Point2f spot;
  /// The blob's diameter.
  float size_px = 0;
  float strength = 0;
  Descriptor descriptor{};
};

/// SIFT's strongest, one for each spot, in the image shrunk by `shrink`. Spots are those of the given image.
[[nodiscard]] std::vector<Keypoint> find_keypoints(const cv::Mat1b& image, int most, int shrink = 1);

}  // namespace reckon::surface
