#include "estimator/vision/anchor.hpp"

#include <algorithm>

#include "estimator/vision/median.hpp"
#include "estimator/vision/sample_sums.hpp"

namespace reckon::vision {
namespace {

constexpr int kGainTerm = 6;
constexpr int kOffsetTerm = 7;
constexpr float kPatchReach = (Anchor::kSide - 1) / 2.0F;
/// Of white noise's variance, what the smoothing leaves.
constexpr float kSmoothedShare = 0.14F;
/// What interpolation and perspective leave unexplained even in a clean image.
constexpr float kModelMisfit = 0.01F;
constexpr float kSettledPx = 0.03F;
constexpr float kFarthestPx = 4;

/// Moves the fit by the inverse of the warp that the terms describe. Gives the size of that step, or nothing
/// if the fit has gone astray.
template <class Terms>
std::optional<float> take_step(AnchorFit& fit, const Terms& terms, const AnchorFit& guess) {
  fit.gain = terms[kGainTerm];
  if (!(fit.gain > 0.2F * guess.gain && fit.gain < 5 * guess.gain)) return std::nullopt;
  const cv::Point2f shift = cv::Point2f(terms[0], terms[1]) / fit.gain;
  const cv::Matx22f stretch = cv::Matx22f(&terms[2]) * (1 / fit.gain);
  Placement& placement = fit.placement;
  placement.warp = placement.warp * (cv::Matx22f::eye() + stretch).inv();
  placement.centre -= placement.warp * shift;
  if (!(length(placement.centre - guess.placement.centre) < kFarthestPx)) return std::nullopt;
  return std::sqrt(shift.dot(shift) + stretch.dot(stretch));
}

}  // namespace

auto Anchor::basis(int index) const {
  const cv::v_float32x4 x = cv::v_float32x4(0, 1, 2, 3) + cv::v_setall_f32(index % kSide - kPatchReach);
  const int row = index / kSide;
  const cv::v_float32x4 y = cv::v_setall_f32(row - kPatchReach);
  const cv::v_float32x4 gx = cv::v_load(&along_x_[index]);
  const cv::v_float32x4 gy = cv::v_load(&along_y_[index]);
  return std::array{gx, gy, gx * x, gx * y, gy * x, gy * y, cv::v_load(&values_[index]), cv::v_setall_f32(1),
                    x,  y};
}

Anchor::Anchor(const cv::Mat1f& smooth, cv::Point2f centre, float noise)
    : noise_variance_(kSmoothedShare * noise * noise) {
  sample_with_gradients(smooth, {centre}, kSide, values_.data(), along_x_.data(), along_y_.data());
  constexpr float kMoment = kCount * (kSide * kSide - 1) / 12.0F;
  const Terms sums = project(values_);
  Terms plane;
  plane[kOffsetTerm] = sums[kOffsetTerm] / kCount;
  for (const int slope : {kOffsetTerm + 1, kOffsetTerm + 2}) plane[slope] = sums[slope] / kMoment;
  values_ = residuals(values_, plane);

  Samples ones;
  ones.fill(1);
  const Normal normal = normal_matrix(ones);
  variance_ = normal(kGainTerm, kGainTerm) / kCount + 1e-6F;
  // Smoothing leaves about one independent sample in seven.
  const float sample_variance = 2 * noise_variance_ / kSmoothedShare;
  constexpr float kWarpSigma = 0.02F;
  warp_weight_ = (sample_variance + kModelMisfit * variance_) / (kWarpSigma * kWarpSigma);
  inverse_ = with_warp_prior(normal).inv(cv::DECOMP_CHOLESKY);
  const float mean = (inverse_(0, 0) + inverse_(1, 1)) / 2;
  const float spread = std::hypot(inverse_(0, 0) - mean, inverse_(0, 1));
  position_sigma_ = std::sqrt(sample_variance * (mean + spread));
  constexpr float kLongestVarianceRatio = 10;
  is_edge_ = !(mean + spread < kLongestVarianceRatio * (mean - spread));
}

bool Anchor::is_speck() const {
  constexpr float kPeakOverTexture = 12;
  std::vector<float> sizes(values_.begin(), values_.end());
  const float level = median(sizes);
  for (float& size : sizes) size = std::abs(size - level);
  return *std::ranges::max_element(values_) - level > kPeakOverTexture * median(sizes);
}

Anchor::Normal Anchor::normal_matrix(const Samples& weights) const {
  std::array<Samples, kTerms> images;
  for (int i = 0; i < kCount; i += 4) {
    const auto terms = basis(i);
    const cv::v_float32x4 root = cv::v_sqrt(cv::v_load(&weights[i]));
#pragma GCC unroll 10
    for (int term = 0; term < kTerms; ++term) cv::v_store(&images[term][i], root * terms[term]);
  }
  Normal normal;
  for (int a = 0; a < kTerms; ++a) {
    for (int b = 0; b <= a; ++b) normal(a, b) = normal(b, a) = inner(images[a], images[b]);
  }
  return normal;
}

Anchor::Terms Anchor::project(const Samples& samples) const {
  std::array<cv::v_float32x4, kTerms> sums;
  sums.fill(cv::v_setzero_f32());
  for (int i = 0; i < kCount; i += 4) {
    const auto terms = basis(i);
    const cv::v_float32x4 sample = cv::v_load(&samples[i]);
#pragma GCC unroll 10
    for (int term = 0; term < kTerms; ++term) sums[term] += sample * terms[term];
  }
  Terms total;
  for (int term = 0; term < kTerms; ++term) total[term] = cv::v_reduce_sum(sums[term]);
  return total;
}

Anchor::Samples Anchor::residuals(const Samples& seen, const Terms& terms) const {
  Samples left;
  for (int i = 0; i < kCount; i += 4) {
    const auto images = basis(i);
    cv::v_float32x4 rest = cv::v_load(&seen[i]);
#pragma GCC unroll 10
    for (int term = 0; term < kTerms; ++term) rest -= images[term] * cv::v_setall_f32(terms[term]);
    cv::v_store(&left[i], rest);
  }
  return left;
}

Anchor::Normal Anchor::with_warp_prior(Normal normal) const {
  for (int term = 2; term < kGainTerm; ++term) normal(term, term) += warp_weight_;
  return normal;
}

Anchor::Terms Anchor::warp_pull(const AnchorFit& fit, const AnchorFit& guess) const {
  const cv::Matx22f strayed = guess.placement.warp.inv() * fit.placement.warp - cv::Matx22f::eye();
  Terms pull;
  for (int i = 0; i < 4; ++i) pull[2 + i] = warp_weight_ * fit.gain * strayed.val[i];
  return pull;
}

std::optional<AnchorFit> Anchor::fit_whole(const cv::Mat1f& smooth, const AnchorFit& guess) const {
  AnchorFit fit{guess.placement, guess.gain};
  for (int count = 0; count < 10; ++count) {
    Samples seen;
    sample_grid(smooth, fit.placement, {kSide, kSide}, seen.data());
    remove_mean(seen);
    const Terms terms = inverse_ * (project(seen) + warp_pull(fit, guess));
    const auto step = take_step(fit, terms, guess);
    if (!step) break;
    if (*step > kSettledPx) continue;
    const Samples left = residuals(seen, terms);
    fit.misfit = inner(left, left) / (kCount * fit.gain * fit.gain * variance_) + 1e-6F;
    return fit;
  }
  return std::nullopt;
}

std::optional<AnchorFit> Anchor::fit_visible(const cv::Mat1f& smooth, const AnchorFit& guess,
                                             float expected_misfit) const {
  AnchorFit fit{guess.placement, guess.gain};
  Terms terms;
  terms[kGainTerm] = guess.gain;
  for (int count = 0; count < 8; ++count) {
    Samples seen;
    sample_grid(smooth, fit.placement, {kSide, kSide}, seen.data());
    std::fill_n(terms.val, kGainTerm, 0.0F);
    Samples left = residuals(seen, terms);
    if (count == 0) {
      terms[kOffsetTerm] = median(std::vector(left.begin(), left.end()));
      left = residuals(seen, terms);
    }
    // Tukey's weights, which narrow from the texture's own contrast down to the expected misfit.
    const float signal = fit.gain * fit.gain * variance_;
    const float narrowing = 1.0F / (1 << (2 * count));
    const float cutoff = 16 * signal * std::max(expected_misfit, 0.5F * narrowing);
    Samples weights;
    Samples weighted;
    for (int i = 0; i < kCount; i += 4) {
      const cv::v_float32x4 miss = cv::v_load(&left[i]);
      const cv::v_float32x4 room =
          cv::v_max(cv::v_setall_f32(1) - miss * miss * cv::v_setall_f32(1 / cutoff), cv::v_setzero_f32());
      cv::v_store(&weights[i], room * room);
      cv::v_store(&weighted[i], room * room * miss);
    }
    fit.hidden = std::ranges::count_if(weights, [](float weight) { return weight < 0.2F; }) / float{kCount};
    if (fit.hidden > 0.4F) break;
    const Normal normal = with_warp_prior(normal_matrix(weights));
    terms += normal.solve(project(weighted) + warp_pull(fit, guess), cv::DECOMP_CHOLESKY);
    const auto step = take_step(fit, terms, guess);
    if (!step) break;
    if (*step > kSettledPx || 0.5F * narrowing > expected_misfit) continue;
    // What is hidden may have been all that held the patch in place.
    if (normal(kGainTerm, kGainTerm) < 0.4F * kCount * variance_) break;
    fit.misfit = inner(weighted, left) / (normal(kOffsetTerm, kOffsetTerm) * signal) + 1e-6F;
    return fit;
  }
  return std::nullopt;
}

std::optional<AnchorFit> Anchor::find(const cv::Mat1f& smooth, const AnchorFit& guess) const {
  constexpr float kMostHidden = 0.2F;
  constexpr float kWorstMisfit = 0.6F;
  constexpr float kLargestWarpChange = 0.35F;
  const float noise = noise_misfit(guess.gain);
  const float limit = std::min(2 * noise + 12 * kModelMisfit, kWorstMisfit);
  const float expected = std::max(guess.misfit, noise) + kModelMisfit;
  std::optional<AnchorFit> fit = fit_whole(smooth, guess);
  if (!fit || fit->misfit > 2 * expected) {
    const auto visible = fit_visible(smooth, guess, std::min(expected, limit));
    if (visible && visible->hidden < kMostHidden) {
      fit = visible;
    } else if (fit && guess.misfit > 0 && fit->misfit > 4 * expected) {
      return std::nullopt;
    }
  }
  if (!fit || fit->misfit > limit) return std::nullopt;
  const cv::Matx22f change = guess.placement.warp.inv() * fit->placement.warp - cv::Matx22f::eye();
  return change.dot(change) < kLargestWarpChange * kLargestWarpChange ? fit : std::nullopt;
}

}  // namespace reckon::vision
