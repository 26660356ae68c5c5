#pragma once

#include <opencv2/core.hpp>

namespace reckon::surface {

/// An extremum of the difference of Gaussians, in the pixels of its octave.
struct Blob {
  /// The octave's image at about the blob's scale.
  cv::Mat1f blurred;
  cv::Point2f centre;
  float sigma_px = 0;
  /// One of the octave's pixels, in those of the given image. Their first pixels' middles coincide.
  float pixel = 1;
  float strength = 0;
};

/// SIFT's detector. OpenCV's always doubles the image and orients every blob, which is too slow.
[[nodiscard]] std::vector<Blob> find_blobs(const cv::Mat1b& image);

}  // namespace reckon::surface
