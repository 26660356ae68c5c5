#include "estimator/surface/epipolar_band.hpp"

#include "estimator/vision/median.hpp"

namespace reckon::surface {

EpipolarBand::EpipolarBand(const std::vector<StereoMatch>& matches, cv::Size image) : image_(image) {
  std::vector<double> offsets(matches.size());
  std::ranges::transform(matches, offsets.begin(), &StereoMatch::offset_px);
  coefficients_[0] = vision::median(offsets);
  fit_width(matches);
  for (int iteration = 0; iteration < 8; ++iteration) {
    // The damping keeps the band flat where there are no matches to bend it.
    auto H = cv::Matx66d::eye() * 0.3;
    Terms pull;
    for (const StereoMatch& match : matches) {
      const double weight = square(std::max(0.0, 1 - square(miss_px(match) / (1.5 * half_width_px_))));
      const Terms J = terms(match.spot);
      H += (J * weight) * J.t();
      pull += J * (weight * (match.offset_px - middle_px(match.spot)));
    }
    coefficients_ += H.solve(pull, cv::DECOMP_CHOLESKY);
    fit_width(matches);
  }
}

void EpipolarBand::remove_outside(std::vector<StereoMatch>& matches) const {
  std::erase_if(matches, [&](const StereoMatch& match) { return miss_px(match) > half_width_px_; });
}

EpipolarBand::Terms EpipolarBand::terms(cv::Point2f spot) const {
  const double x = 2.0 * spot.x / image_.width - 1;
  const double y = 2.0 * spot.y / image_.height - 1;
  return {1, x, y, x * x, x * y, y * y};
}

void EpipolarBand::fit_width(const std::vector<StereoMatch>& matches) {
  constexpr double kSigmasInMedian = 0.6745;
  constexpr double kLeastHalfWidthPx = 0.6;
  std::vector<double> misses(matches.size());
  std::ranges::transform(matches, misses.begin(), [&](const StereoMatch& match) { return miss_px(match); });
  half_width_px_ = std::max(kLeastHalfWidthPx, 3 * vision::median(misses) / kSigmasInMedian);
}

}  // namespace reckon::surface
