#pragma once

#include "estimator/output/pose_estimate.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// Makes the pose that never jumps, and counts the jumps of the corrected one.
///
/// It integrates the estimated velocity and rate of turn. What else moved the corrected pose is a
/// correction. Those of depth, of attitude and the small horizontal ones are blended in at a limited rate.
/// Horizontal jumps, whatever a fix brought, and turns of the world frame never reach it.
class SmoothPose {
 public:
  explicit SmoothPose(const Settings& settings) : jump_m_(settings.jump_m), jump_rad_(settings.jump_rad) {}

  /// Fills in the smooth pose and the jumps. `last_fix_ns` is the time of the last fix that was used, and
  /// `frame_turned_rad` the sum of the world frame's turns.
  void follow(PoseEstimate& estimate, TimeNs last_fix_ns, double frame_turned_rad);

 private:
  double jump_m_;
  double jump_rad_;
  std::optional<PoseEstimate> last_;
  TimeNs last_fix_ns_ = kNever;
  double frame_turned_rad_ = 0;
  Quat R_smooth_world_ = Quat::Identity();
  /// Corrections that are still to be blended in, along the smooth frame's axes.
  Vec3 owed_m_ = Vec3::Zero();
};

}  // namespace reckon
