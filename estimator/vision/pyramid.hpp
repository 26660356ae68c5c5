#pragma once

#include <array>
#include <opencv2/core.hpp>

#include "common/frame.hpp"

namespace reckon::vision {

inline constexpr int kTopLevel = 3;

/// What is left in a level of white noise whose variance was 1 before any blur.
struct NoiseShare {
  float variance;
  /// The variance of its gradient along one axis.
  float gradient;
};
inline constexpr std::array<NoiseShare, 3> kNoiseShares = {
    {{0.14F, 0.058F}, {0.051F, 0.024F}, {0.0135F, 0.0062F}}};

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
  /// Also builds `pyramid`, whose first level it shares.
  void load(const Frame& frame, int factor, Pyramid& pyramid);

  /// 0 or 1. Level 0 is slightly blurred, so that bilinear interpolation does not pull toward whole pixels.
  [[nodiscard]] const cv::Mat1f& level(int number) const { return number == 0 ? smooth_ : half_; }
  /// The standard deviation of the pixels' noise before that blur, around a spot. Texture that is as fine as
  /// noise counts as noise. It is at least what rounding does to an anchor of the level.
  [[nodiscard]] float noise_at(cv::Point2f spot, int level) const;

 private:
  cv::Mat1f sharp_;
  cv::Mat1f smooth_;
  cv::Mat1f half_;
};

}  // namespace reckon::vision
