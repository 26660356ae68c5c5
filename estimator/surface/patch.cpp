#include "estimator/surface/patch.hpp"

#include <algorithm>

namespace reckon::surface {
namespace {

constexpr float kPatchMiddle = 0.5F * (Patch::kSide - 1);

}  // namespace

const Patch::Samples& Patch::window() {
  // Its squares are the weights, and sum to 1. The middle counts most, for the edge may be at another depth.
  static const Samples kWindow = [] {
    constexpr float kSigma = 4;
    Samples roots;
    for (int y = 0; y < kSide; ++y) {
      for (int x = 0; x < kSide; ++x) {
        const float radius = std::hypot(x - kPatchMiddle, y - kPatchMiddle) / kSigma;
        roots(y, x) = std::exp(-0.25F * radius * radius);
      }
    }
    return Samples(roots / std::sqrt(roots.square().sum()));
  }();
  return kWindow;
}

float Patch::normalise(Samples& samples) {
  const Samples& weights = window();
  samples *= weights;
  samples -= weights * (samples * weights).sum();
  const float length = std::sqrt(samples.square().sum() + 1e-6F);
  samples *= 1 / length;
  return length;
}

Patch::Patch(const cv::Mat1f& image, const vision::Placement& placement) {
  vision::sample_with_gradients(image, placement, kSide, values_.data(), slopes_[0].data(),
                                slopes_[1].data());
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      slopes_[2](y, x) = slopes_[0](y, x) * (x - kPatchMiddle);
      slopes_[3](y, x) = slopes_[0](y, x) * (y - kPatchMiddle);
    }
  }
  const float contrast = normalise(values_);
  for (Samples& slope : slopes_) {
    const float length = normalise(slope);
    slope = (slope - values_ * (slope * values_).sum()) * (length / contrast);
  }
}

std::optional<vision::Placement> Patch::search(const cv::Mat1f& image, vision::Placement middle,
                                               int reach) const {
  constexpr float kLeastCorrelation = 0.5F;
  constexpr float kLeastLead = 1.5F;
  // Rows are sampled four at a time.
  reach = std::min(reach + reach % 2, kLongestReach);
  const int width = kSide + 2 * reach;
  std::array<float, std::size_t{kSide} * (kSide + 2 * kLongestReach)> strip;
  vision::sample_grid(image, middle, {width, kSide}, strip.data());

  std::array<float, 2 * kLongestReach + 1> scores{};
  for (int step = 0; step <= 2 * reach; ++step) {
    Samples samples =
        Eigen::Map<const Samples, 0, Eigen::OuterStride<>>(&strip[step], Eigen::OuterStride<>(width));
    normalise(samples);
    scores[step] = (samples * values_).sum();
  }
  const int best = std::ranges::max_element(scores) - scores.begin();
  if (scores[best] < kLeastCorrelation) return std::nullopt;
  for (int step = 1; step < 2 * reach; ++step) {
    const bool is_peak = scores[step] >= std::max(scores[step - 1], scores[step + 1]);
    if (is_peak && std::abs(step - best) > 1 && 1 - scores[step] < kLeastLead * (1 - scores[best])) {
      return std::nullopt;
    }
  }
  middle.centre += middle.warp * cv::Point2f(best - reach, 0);
  return middle;
}

std::optional<cv::Point2f> Patch::align(const cv::Mat1f& image, vision::Placement start) const {
  constexpr float kLeastCorrelation = 0.75F;
  constexpr float kFurthestPx = 2.5F;
  constexpr float kSettledPx = 0.03F;
  // A small blob says little of the slope.
  auto H = cv::Matx44f::diag({1e-6F, 1e-6F, 0.03F, 0.03F});
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j <= i; ++j) H(j, i) = H(i, j) += (slopes_[i] * slopes_[j]).sum();
  }
  const cv::Matx44f inverse = H.inv(cv::DECOMP_CHOLESKY);

  vision::Placement placement = start;
  for (int iteration = 0; iteration < 12; ++iteration) {
    Samples samples;
    vision::sample_grid(image, placement, {kSide, kSide}, samples.data());
    normalise(samples);
    cv::Vec4f pull;
    for (int i = 0; i < 4; ++i) pull[i] = (slopes_[i] * samples).sum();
    const cv::Vec4f step = inverse * pull;
    const cv::Point2f shift(step[0], step[1]);
    placement.centre -= placement.warp * shift;
    placement.warp = placement.warp * cv::Matx22f(1 - step[2], -step[3], 0, 1);
    if (!(vision::length(placement.centre - start.centre) < kFurthestPx)) break;
    if (vision::length(shift) > kSettledPx) continue;
    if ((samples * values_).sum() < kLeastCorrelation) break;
    return placement.centre;
  }
  return std::nullopt;
}

}  // namespace reckon::surface
