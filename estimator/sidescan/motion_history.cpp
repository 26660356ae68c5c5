#include "estimator/sidescan/motion_history.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr TimeNs kMotionSpacingNs = 20'000'000;
constexpr std::size_t kMostMotions = 3000;
constexpr TimeNs kFarthestMotionNs = 1'000'000'000;
/// How fast the tilt is taken to change between poses.
constexpr double kTiltDriftRadS = 0.05;
constexpr double kMostVelocitySigmaMS = 0.5;

}  // namespace

BodyMotion BodyMotion::of(const PoseEstimate& estimate) {
  return {estimate.time_ns,
          estimate.T_world_body.rotation.conjugate() * Vec3::UnitZ(),
          std::sqrt(std::max(estimate.covariance(3, 3), estimate.covariance(4, 4))),
          estimate.v_body,
          estimate.valid() ||
              estimate.covariance(6, 6) + estimate.covariance(7, 7) < square(kMostVelocitySigmaMS),
          estimate.rate_body};
}

void MotionHistory::add(const BodyMotion& motion) {
  if (!motions_.empty() && motion.time_ns < motions_.back().time_ns) motions_.clear();
  if (!motions_.empty() && motion.time_ns - motions_.back().time_ns < kMotionSpacingNs) return;
  if (motions_.size() == kMostMotions) motions_.pop_front();
  motions_.push_back(motion);
}

std::optional<BodyMotion> MotionHistory::around(TimeNs time_ns, TimeNs reach_ns) const {
  if (motions_.empty()) return std::nullopt;
  const auto first_from = [this](TimeNs from_ns) {
    return std::ranges::lower_bound(motions_, from_ns, {}, &BodyMotion::time_ns);
  };
  auto nearest = first_from(time_ns);
  if (nearest == motions_.end() ||
      (nearest != motions_.begin() && time_ns - nearest[-1].time_ns < nearest->time_ns - time_ns))
    --nearest;
  const TimeNs apart_ns = std::abs(nearest->time_ns - time_ns);
  if (apart_ns > kFarthestMotionNs) return std::nullopt;

  BodyMotion mean = *nearest;
  mean.tilt_sigma_rad = std::hypot(mean.tilt_sigma_rad, kTiltDriftRadS * to_seconds(apart_ns));
  double count = 1;
  for (auto one = first_from(time_ns - reach_ns); one != motions_.end() && one->time_ns <= time_ns + reach_ns;
       ++one, ++count) {
    mean.velocity_m_s += one->velocity_m_s;
    mean.rate_rad_s += one->rate_rad_s;
  }
  mean.velocity_m_s /= count;
  mean.rate_rad_s /= count;
  return mean;
}

}  // namespace reckon
