#pragma once

#include "estimator/surface/stereo_pair.hpp"

namespace reckon::surface {

/// The epipolar test. A calibration's error moves the true matches off their lines by an amount that changes
/// smoothly over the image, so the band follows the most of them, and is as wide as they scatter.
class EpipolarBand {
 public:
  /// There must be matches.
  EpipolarBand(const std::vector<StereoMatch>& matches, cv::Size image);

  [[nodiscard]] double middle_px(cv::Point2f spot) const { return coefficients_.dot(terms(spot)); }
  void remove_outside(std::vector<StereoMatch>& matches) const;

 private:
  using Terms = cv::Vec<double, 6>;
  [[nodiscard]] Terms terms(cv::Point2f spot) const;
  [[nodiscard]] double miss_px(const StereoMatch& match) const {
    return std::abs(match.offset_px - middle_px(match.spot));
  }
  void fit_width(const std::vector<StereoMatch>& matches);

  cv::Size image_;
  Terms coefficients_;
  double half_width_px_ = 0;
};

}  // namespace reckon::surface
