#pragma once

#include "estimator/output/pose_estimate.hpp"

namespace reckon {

/// The body a while ago, as it is known now, and in the frame that the corrected pose has now.
struct LaggedPose {
  TimeNs time_ns = 0;
  /// How far past that time the measurements reach that have gone into it.
  double hindsight_s = 0;
  /// As the filter judged at the time.
  Validity validity = Validity::unaided;
  Pose T_world_body;
  /// Of the position without hindsight, which only lessens it. Nothing if the world frame has moved since.
  std::optional<Vec3> filter_sigma_m;
  std::optional<Geodetic> geodetic;
  bool heading_is_true = false;
};

}  // namespace reckon
