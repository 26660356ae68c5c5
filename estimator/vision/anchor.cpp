#include "estimator/vision/anchor.hpp"

#include <algorithm>

#include "estimator/vision/median.hpp"
#include "estimator/vision/sample_sums.hpp"

namespace reckon::vision {
namespace {

using Samples = PatchModel::Samples;
using Terms = PatchModel::Terms;

/// Blur leaves about one sample in this many independent.
constexpr float kSamplesAlike = 7;
/// What interpolation and perspective leave unexplained even in a clean image.
constexpr float kModelMisfit = 0.01F;
constexpr float kSettledSamples = 0.06F;

/// Moves the fit by the inverse of the warp that the terms describe. Gives the size of that step, or nothing
/// if the fit has gone astray.
std::optional<float> take_step(AnchorFit& fit, const Terms& terms, const AnchorFit& guess, float scale) {
  constexpr float kFarthestSamples = 3;
  constexpr float kLargestGainChange = 3;
  fit.gain = terms[PatchModel::kGain];
  if (!(fit.gain * kLargestGainChange > guess.gain && fit.gain < kLargestGainChange * guess.gain))
    return std::nullopt;
  const cv::Point2f shift = cv::Point2f(terms[PatchModel::kShift], terms[PatchModel::kShift + 1]) / fit.gain;
  const cv::Matx22f stretch = cv::Matx22f(&terms[PatchModel::kWarp]) * (1 / fit.gain);
  Placement& placement = fit.placement;
  placement.warp = placement.warp * (cv::Matx22f::eye() + stretch).inv();
  placement.centre -= placement.warp * shift * scale;
  if (!(length(placement.centre - guess.placement.centre) < kFarthestSamples * scale)) return std::nullopt;
  return std::sqrt(shift.dot(shift) + 4 * stretch.dot(stretch));
}

cv::Matx22f warp_change(const AnchorFit& fit, const AnchorFit& guess) {
  return guess.placement.warp.inv() * fit.placement.warp - cv::Matx22f::eye();
}

/// Every fifth, which is enough for a median.
std::vector<float> some_of(const Samples& samples) {
  std::vector<float> some(samples.size() / 5);
  for (std::size_t i = 0; i < some.size(); ++i) some[i] = samples[5 * i];
  return some;
}

/// How much of each sample's weight is taken away: none up to 2.5 σ, and all from 4 σ.
Samples doubts_of(const Samples& residuals, float sigma) {
  const cv::v_float32x4 slope = cv::v_setall_f32(1 / (1.5F * sigma));
  Samples doubts;
  for (std::size_t i = 0; i < doubts.size(); i += 4) {
    const cv::v_float32x4 doubt =
        cv::v_abs(cv::v_load(&residuals[i])) * slope - cv::v_setall_f32(2.5F / 1.5F);
    cv::v_store(&doubts[i], cv::v_min(cv::v_max(doubt, cv::v_setzero_f32()), cv::v_setall_f32(1)));
  }
  return doubts;
}

}  // namespace

Anchor::Anchor(const TrackedImage& image, cv::Point2f centre, int level)
    : level_(level), model_(image.level(level), centre / scale()) {
  constexpr float kWarpSigma = 0.02F;
  constexpr float kBlurSigma = 1;
  constexpr float kLongestVarianceRatio = 6;
  const float noise = image.noise_at(centre, level);
  noise_variance_ = kNoiseShares[level].variance * noise * noise;
  Samples ones;
  ones.fill(1);
  normal_ = model_.normal_matrix(ones);
  variance_ = normal_(PatchModel::kGain, PatchModel::kGain) / PatchModel::kCount + 1e-6F;
  const float sample_variance = (2 * noise_variance_ + kModelMisfit * variance_) * kSamplesAlike;
  std::fill_n(&prior_[PatchModel::kWarp], 4, sample_variance / (kWarpSigma * kWarpSigma));
  std::fill_n(&prior_[PatchModel::kBlur], 3, sample_variance / (kBlurSigma * kBlurSigma));
  normal_ += PatchModel::Normal::diag(prior_);
  inverse_ = normal_.inv(cv::DECOMP_CHOLESKY);
  const float mean = (inverse_(0, 0) + inverse_(1, 1)) / 2;
  const float spread = length({inverse_(0, 0) - mean, inverse_(0, 1)});
  // The patch's own noise has gradients too, which hold nothing in place.

  const float hold =
      1 / ((mean + spread) * noise * noise) - kNoiseShares[level].gradient * PatchModel::kCount;
  position_sigma_ = std::sqrt(2 / std::max(hold, 1e-6F)) / scale();
  is_edge_ = !(mean + spread < kLongestVarianceRatio * (mean - spread));
}

bool Anchor::is_speck() const {
  constexpr float kPeakOverTexture = 12;
  // The background is a plane through the samples that are not bright.
  constexpr int kPlane = PatchModel::kOffset;
  Samples left = model_.values();

  for (int round = 0;; ++round) {
    std::vector<float> sizes = some_of(left);
    const float level = median(sizes);
    for (float& size : sizes) size = std::abs(size - level);
    const float texture = median(sizes);
    const float peak = std::ranges::max(left) - level;
    if (peak > kPeakOverTexture * texture) return true;
    if (round == 2 || 3 * peak < kPeakOverTexture * texture) return false;
    Samples capped;
    for (int i = 0; i < PatchModel::kCount; ++i) capped[i] = std::min(left[i], level + texture);
    const Terms products = model_.project(capped);
    Terms plane;
    for (int term = kPlane; term < kPlane + 3; ++term)
      plane[term] = 1.5F * products[term] / normal_(term, term);
    left = model_.residuals(left, plane);
  }
}

void Anchor::sample(const TrackedImage& image, const Placement& placement, Samples& seen) const {
  sample_grid(image.level(level_), {placement.centre / scale(), placement.warp}, {kSide, kSide}, seen.data());
}

Terms Anchor::warp_pull(const AnchorFit& fit, const AnchorFit& guess) const {
  const cv::Matx22f pull = warp_change(fit, guess) * (prior_[PatchModel::kWarp] * fit.gain);
  Terms terms;
  std::ranges::copy(pull.val, &terms[PatchModel::kWarp]);
  return terms;
}

std::optional<AnchorFit> Anchor::fit_whole(const TrackedImage& image, const AnchorFit& guess) const {
  constexpr int kMostSteps = 10;
  AnchorFit fit{guess.placement, guess.gain};
  for (int count = 0; count < kMostSteps; ++count) {
    Samples seen;
    sample(image, fit.placement, seen);
    remove_mean(seen);
    const Terms products = model_.project(seen);
    const Terms pull = warp_pull(fit, guess);
    const Terms terms = inverse_ * (products + pull);
    const auto step = take_step(fit, terms, guess, scale());
    if (!step) break;
    if (*step > kSettledSamples) continue;
    // |seen - B θ|², by the normal equations.
    const float left = inner(seen, seen) - terms.dot(products - pull + prior_.mul(terms));
    fit.misfit = std::max(left / (PatchModel::kCount * fit.gain * fit.gain * variance_), 1e-6F);
    return fit;
  }
  return std::nullopt;
}

std::optional<AnchorFit> Anchor::fit_visible(const TrackedImage& image, const AnchorFit& guess,
                                             float expected_misfit) const {
  constexpr int kMostSteps = 8;
  constexpr float kMostHidden = 0.2F;
  AnchorFit fit{guess.placement, guess.gain};
  Terms terms;
  terms[PatchModel::kGain] = guess.gain;
  // The guess may be a pixel off, so the tolerance starts wide.
  float allowance = 0.25F;
  for (int count = 0; count < kMostSteps; ++count, allowance /= 3) {
    Samples seen;
    sample(image, fit.placement, seen);
    std::fill_n(terms.val, PatchModel::kGain, 0.0F);
    if (count == 0) terms[PatchModel::kOffset] = median(some_of(model_.residuals(seen, terms)));
    const Samples left = model_.residuals(seen, terms);
    const float signal = fit.gain * fit.gain * variance_;
    const Samples doubts = doubts_of(left, std::sqrt(signal * std::max(expected_misfit, allowance)));
    fit.hidden = inner(doubts, doubts) / PatchModel::kCount;
    if (fit.hidden > (count == 0 ? 2 : 1) * kMostHidden) break;
    Samples kept;
    for (int i = 0; i < PatchModel::kCount; ++i) kept[i] = left[i] * (1 - doubts[i]);
    const PatchModel::Normal normal = normal_ - model_.normal_matrix(doubts);
    terms +=
        normal.solve(model_.project(kept) + warp_pull(fit, guess) - prior_.mul(terms), cv::DECOMP_CHOLESKY);
    const auto step = take_step(fit, terms, guess, scale());
    if (!step) break;
    if (*step > kSettledSamples || allowance > expected_misfit) continue;
    // What is hidden may have been all that held the patch in place.
    if (2 * normal(0, 0) < normal_(0, 0) || 2 * normal(1, 1) < normal_(1, 1)) break;
    fit.misfit = inner(kept, left) / (normal(PatchModel::kOffset, PatchModel::kOffset) * signal) + 1e-6F;
    return fit;
  }
  return std::nullopt;
}

bool Anchor::is_plausible(const AnchorFit& fit, const AnchorFit& guess) const {
  constexpr float kLargestMisfit = 0.15F;
  constexpr float kLargestMisfitInNoise = 0.6F;
  constexpr float kLargestWarpChange = 0.35F;
  const cv::Matx22f change = warp_change(fit, guess);
  return fit.misfit < std::min(kLargestMisfit + 2 * noise_misfit(guess.gain), kLargestMisfitInNoise) &&
         change.dot(change) < kLargestWarpChange * kLargestWarpChange;
}

std::optional<AnchorFit> Anchor::find_whole(const TrackedImage& image, const AnchorFit& guess) const {
  const auto fit = fit_whole(image, guess);
  return fit && is_plausible(*fit, guess) ? fit : std::nullopt;
}

std::optional<AnchorFit> Anchor::find(const TrackedImage& image, const AnchorFit& guess) const {
  const float expected = std::max(guess.misfit, noise_misfit(guess.gain)) + kModelMisfit;
  const auto whole = find_whole(image, guess);
  if (whole && whole->misfit < 2 * expected) return whole;
  const auto visible = fit_visible(image, guess, expected);
  if (visible && is_plausible(*visible, guess)) return visible;
  if (whole && (guess.misfit == 0 || whole->misfit < 4 * expected)) return whole;
  return std::nullopt;
}

}  // namespace reckon::vision
