#pragma once

#include <array>

#include "estimator/vision/sampling.hpp"

namespace reckon::vision {

/// The ways in which a patch may look different later, to first order: a sum of images, one for each term.
class PatchModel {
 public:
  static constexpr int kSide = 16;
  static constexpr int kCount = kSide * kSide;
  /// Where each group of terms begins. Shift and warp come multiplied by the gain. The offset has a slope
  /// along each axis, for the lamps' pattern. Blur is the three second derivatives: motion, focus and
  /// turbidity change it, and the warp would otherwise bend to explain it.
  static constexpr int kShift = 0, kWarp = 2, kGain = 6, kOffset = 7, kBlur = 10, kTerms = 13;
  using Samples = std::array<float, kCount>;
  using Terms = cv::Vec<float, kTerms>;
  using Normal = cv::Matx<float, kTerms, kTerms>;

  PatchModel(const cv::Mat1f& image, cv::Point2f centre);

  /// The patch, less the plane that fits it best.
  [[nodiscard]] const Samples& values() const { return values_; }
  /// The weighted products of the terms' images. Samples of no weight cost no time.
  [[nodiscard]] Normal normal_matrix(const Samples& weights) const;
  /// The product of each term's image with the samples.
  [[nodiscard]] Terms project(const Samples& samples) const;
  [[nodiscard]] Samples residuals(const Samples& seen, const Terms& terms) const;

 private:
  Samples values_;
  Samples along_x_;
  Samples along_y_;
  std::array<Samples, 3> bends_;
};

}  // namespace reckon::vision
