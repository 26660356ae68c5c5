#pragma once

#include <Eigen/Core>
#include <optional>

#include "estimator/vision/sampling.hpp"

namespace reckon::surface {

/// A square of one image, to be found in another whatever its brightness and contrast there. Its rows lie
/// along the epipolar line.
class Patch {
 public:
  static constexpr int kSide = 16;
  static constexpr int kLongestReach = 64;

  Patch(const cv::Mat1f& image, const vision::Placement& placement);

  /// The best of the places up to `reach` steps along the row from `middle`, if no other is nearly as good.
  [[nodiscard]] std::optional<vision::Placement> search(const cv::Mat1f& image, vision::Placement middle,
                                                        int reach) const;
  /// To a fraction of a pixel, with the stretch and shear of a sloping surface. Nothing if it fits badly.
  [[nodiscard]] std::optional<cv::Point2f> align(const cv::Mat1f& image, vision::Placement start) const;

 private:
  using Samples = Eigen::Array<float, kSide, kSide, Eigen::RowMajor>;
  static const Samples& window();
  /// Weighted by the window, with no mean, and of length 1. Returns the length that they had.
  static float normalise(Samples& samples);

  Samples values_;
  /// By a shift along, a shift across, a stretch and a shear.
  std::array<Samples, 4> slopes_;
};

}  // namespace reckon::surface
