#pragma once

#include <span>
#include <vector>

#include "estimator/vision/pyramid.hpp"
#include "estimator/vision/sampling.hpp"

namespace reckon::vision {

/// What is known of a spot before it is looked for in a new image.
struct Forecast {
  /// In the image before.
  cv::Point2f from;
  /// Where the camera's turn alone takes it.
  Placement turned;
  /// Where its own last flow takes it from there.
  cv::Point2f expected;
  /// The finest level that has texture enough for optical flow.
  int level = 1;
};

struct Sighting {
  Forecast forecast;
  cv::Point2f spot;
};

/// Follows a few of the spots through the whole pyramid, so that the rest can start close to their goals.
/// Where the forecasts prove wrong, it searches the whole image. `warp` is what the last image showed beyond
/// the turn.
[[nodiscard]] std::vector<Sighting> scout(const Pyramid& before, const Pyramid& now,
                                          std::span<const Forecast> forecasts, const cv::Matx22f& warp);

}  // namespace reckon::vision
