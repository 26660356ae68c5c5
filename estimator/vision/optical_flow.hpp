#pragma once

#include <optional>

#include "estimator/vision/pyramid.hpp"
#include "estimator/vision/sampling.hpp"

// Coarse matching on pyramids, blind to gain and offset. Positions are in the tracked image's pixels, and a
// guess's warp takes steps in the image `from` to steps in the image `to`.

namespace reckon::vision {

/// A small window of one level, as it should look in another image.
class FlowWindow {
 public:
  FlowWindow(const Pyramid& from, int level, cv::Point2f spot, const cv::Matx22f& warp);

  /// Normalised correlation with the window about `spot`.
  [[nodiscard]] float likeness(const Pyramid& to, cv::Point2f spot) const;
  /// Lucas-Kanade. Nothing if either window is blank, or the steps run away.
  [[nodiscard]] std::optional<cv::Point2f> descend(const Pyramid& to, cv::Point2f start) const;
  /// The likest spot of the whole image.
  [[nodiscard]] cv::Point2f search(const Pyramid& to) const;

 private:
  static constexpr int kSide = 8;
  using Samples = std::array<float, std::size_t{kSide} * kSide>;

  int level_;
  float scale_;
  /// Each has a mean of 0.
  Samples values_;
  Samples along_x_;
  Samples along_y_;
  float energy_;
};

struct Levels {
  int top;
  int bottom;
};

/// Pyramidal KLT. Nothing unless the flow back returns to `spot`.
[[nodiscard]] std::optional<cv::Point2f> flow_there_and_back(const Pyramid& from, const Pyramid& to,
                                                             cv::Point2f spot, const Placement& guess,
                                                             Levels levels);

}  // namespace reckon::vision
