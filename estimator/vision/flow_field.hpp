#pragma once

#include <vector>

#include "estimator/vision/sampling.hpp"

namespace reckon::vision {

/// The image's motion between the spots at which it is known: one robust affine map, and what the nearest
/// spots add to it.
class FlowField {
 public:
  struct Step {
    cv::Point2f from;
    cv::Point2f to;
  };

  /// With no steps, nothing moves.
  explicit FlowField(std::vector<Step> steps);

  [[nodiscard]] const cv::Matx22f& warp() const { return warp_; }
  /// How far the steps usually lie from the affine map.
  [[nodiscard]] float scatter() const { return scatter_; }
  /// By the affine map alone.
  [[nodiscard]] cv::Point2f roughly(cv::Point2f spot) const { return mean_.to + warp_ * (spot - mean_.from); }
  [[nodiscard]] cv::Point2f carry(cv::Point2f spot) const;

 private:
  std::vector<Step> steps_;
  Step mean_;
  float scatter_ = 0;
  cv::Matx22f warp_ = cv::Matx22f::eye();
};

}  // namespace reckon::vision
