#pragma once

#include <deque>

#include "estimator/output/pose_estimate.hpp"

namespace reckon {

/// What a side-scan needs of a pose, in the body's frame.
struct BodyMotion {
  TimeNs time_ns = 0;
  Vec3 down = Vec3::UnitZ();
  double tilt_sigma_rad = 0;
  Vec3 velocity_m_s = Vec3::Zero();
  /// False while nothing but inertia gives the velocity.
  bool has_velocity = true;
  Vec3 rate_rad_s = Vec3::Zero();

  [[nodiscard]] static BodyMotion of(const PoseEstimate& estimate);
};

/// The last minute of the body's motion.
class MotionHistory {
 public:
  void add(const BodyMotion& motion);
  /// The tilt at `time_ns`, with the mean velocity and rate within `reach_ns` of it. Nothing if no pose is
  /// near.
  [[nodiscard]] std::optional<BodyMotion> around(TimeNs time_ns, TimeNs reach_ns) const;

 private:
  std::deque<BodyMotion> motions_;
};

}  // namespace reckon
