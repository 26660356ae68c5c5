#pragma once

#include "app/supervision/checkpoint.hpp"
#include "app/supervision/checkpoint_settings.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// Why a run with this rig may not go on from the checkpoint; empty if it may.
[[nodiscard]] std::string obstacle_to_resuming(const Checkpoint& checkpoint,
                                               const CheckpointSettings& settings, const Rig& rig,
                                               const BootId& boot, TimeNs now_ns);

/// Joins a run to the one that crashed. The corrected pose goes on through the rig's origin and start, which
/// the recording holds too. The smooth pose and the jumps go on through a change to each published pose.
class Resumption {
 public:
  /// Gives `rig` its origin and start; but no start if the sensors had yet to settle the frame's north or
  /// scale. `loads_map` says that a map may bring an origin of its own.
  Resumption(Checkpoint checkpoint, CheckpointSettings settings, Rig& rig, bool loads_map, TimeNs now_ns);

  /// For each of the new run's poses, in order.
  void amend(PoseEstimate& pose, TimeNs now_ns);

 private:
  [[nodiscard]] StartPose start_after(double gone_s) const;
  void join(const PoseEstimate& first, double gone_s);

  Checkpoint checkpoint_;
  CheckpointSettings settings_;
  bool senses_depth_;
  bool awaits_fix_;
  std::optional<StartPose> start_;

  bool has_joined_ = false;
  Pose T_old_new_smooth_;
  Vec3 jump_m_ = Vec3::Zero();
  double jump_rad_ = 0;
  /// What the start's variances lack, because the first pose came later than was allowed for.
  double late_variance_m2_ = 0;
  double late_variance_rad2_ = 0;
};

}  // namespace reckon
