#pragma once

#include "estimator/aiding/aid_context.hpp"
#include "estimator/aiding/course_aligner.hpp"
#include "estimator/aiding/track_aligner.hpp"

namespace reckon {

/// GPS or USBL: north and east only.
class FixAid {
 public:
  FixAid(const Sensor& sensor, const Rig& rig)
      : lever_arm_(sensor.T_body_sensor.translation - rig.tracked_point()),
        has_odometry_(rig.has(SensorType::dvl) || (rig.has(SensorType::camera) && !rig.has(SensorType::imu))),
        has_imu_(rig.has(SensorType::imu)) {}

  FusionReport fuse(const FixSample& sample, const AidContext& context);

 private:
  [[nodiscard]] Vec2 antenna_position(const Filter& filter) const;
  /// Moves the world frame onto a fix. False if the fix is an outlier.
  bool tie_frame(const Vec2& fix_m, double sigma_m, const AidContext& context);

  Vec3 lever_arm_;
  bool has_odometry_;
  bool has_imu_;
  Gate gate_;
  CourseAligner course_aligner_;
  TrackAligner aligner_;
  /// Where the antenna was at the last fix, less the frame's shifts until then.
  Vec2 reckoned_at_fix_m_ = Vec2::Zero();
};

}  // namespace reckon
