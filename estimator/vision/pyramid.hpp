#pragma once

#include <array>
#include <opencv2/core.hpp>

#include "common/frame.hpp"

namespace reckon::vision {

inline constexpr int kTopLevel = 3;

/// Halves of halves of an image, less its slow changes of brightness: those are the lamps' pattern and the
/// vignette, which move with the camera. Pixel p of level n is pixel 2ⁿ p of the image.
class Pyramid {
 public:
  void build(const cv::Mat1f& image);
  /// From 1 to kTopLevel.
  [[nodiscard]] const cv::Mat1f& level(int number) const { return levels_[number - 1]; }

 private:
  std::array<cv::Mat1f, kTopLevel> levels_;
};

/// A frame at the size at which it is tracked.
class TrackedImage {
 public:
  void load(const Frame& frame, int factor);

  /// Slightly blurred, so that bilinear interpolation does not pull toward whole pixels.
  [[nodiscard]] const cv::Mat1f& smooth() const { return smooth_; }
  /// The standard deviation of the pixels' noise before that blur, around a spot. Texture that is as fine as
  /// noise counts as noise.
  [[nodiscard]] float noise_at(cv::Point2f spot) const;

 private:
  cv::Mat1f sharp_;
  cv::Mat1f smooth_;
};

}  // namespace reckon::vision
