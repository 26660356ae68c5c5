#include "estimator/aiding/track_aligner.hpp"

namespace reckon {
namespace {

constexpr int kMaxMisfits = 3;
/// From here the filter's linear update can take over.
constexpr double kAlignedSigmaRad = 0.1;
/// The errors of fixes persist, so many of them are no substitute for a track longer than their scatter.
constexpr double kLeastTrackSigmas = 4;

}  // namespace

bool TrackAligner::add(const Vec2& step_m, const Vec2& fix_m, double sigma_m) {
  const Point step(step_m.x(), step_m.y());
  const Point fix(fix_m.x(), fix_m.y());
  const double tolerance_m = 4 * std::hypot(sigma_m, last_sigma_m_) + 0.2 * std::abs(step);
  if (weight_ > 0 && std::abs(std::abs(fix - last_fix_) - std::abs(step)) > tolerance_m) {
    if (++misfits_ < kMaxMisfits) return false;
    *this = TrackAligner();
  }
  misfits_ = 0;
  last_fix_ = fix;
  last_sigma_m_ = sigma_m;
  if (weight_ > 0) reckoned_ += step;

  const double weight = 1 / square(sigma_m);
  const Point from_mean = reckoned_ - reckoned_mean_;
  weight_ += weight;
  reckoned_mean_ += weight / weight_ * from_mean;
  fix_mean_ += weight / weight_ * (fix - fix_mean_);
  reckoned_spread_ += weight * std::real(std::conj(from_mean) * (reckoned_ - reckoned_mean_));
  comoment_ += weight * std::conj(from_mean) * (fix - fix_mean_);
  return true;
}

std::optional<TrackAligner::Alignment> TrackAligner::alignment() const {
  if (reckoned_spread_ * square(kAlignedSigmaRad) < 1 ||
      std::abs(reckoned_) < kLeastTrackSigmas * last_sigma_m_) {
    return std::nullopt;
  }
  // Fixes that stayed put while the reckoning drifted say nothing of the heading.
  if (std::abs(comoment_) < 0.5 * reckoned_spread_) return std::nullopt;
  return Alignment{std::arg(comoment_), 2 / std::sqrt(reckoned_spread_)};
}

}  // namespace reckon
