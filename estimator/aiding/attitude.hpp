#pragma once

#include "estimator/aiding/aid_context.hpp"

namespace reckon {

// An attitude is fused as tilt and heading apart, so that a disturbed compass costs no tilt. Both come
// from the rotation between measurement and estimate, not from Euler angles, and so hold at any pitch.

/// The turn about the world's north and east axes that would level the estimate with the measurement.
[[nodiscard]] Observation observe_tilt(const Quat& R_world_sensor, const Quat& measured);
/// The turn about the vertical that is left. The compass reads `error_rad` more than the true heading.
[[nodiscard]] Observation observe_heading(const Quat& R_world_sensor, const Quat& measured, double error_rad);

/// A compass errs by a constant offset, and by a deviation that changes as the vehicle turns.
class AttitudeAid {
 public:
  static constexpr int kParameterCount = 2;

  AttitudeAid(const Sensor& sensor, Filter& filter);
  FusionReport fuse(const AttitudeSample& sample, const AidContext& context);

  [[nodiscard]] int offset_index() const { return offset_index_; }
  /// When a sample with a heading was last used.
  [[nodiscard]] TimeNs heading_used_ns() const { return heading_used_ns_; }

 private:
  [[nodiscard]] Quat R_world_sensor(const Filter& filter) const {
    return filter.nav().R_world_body * R_body_sensor_;
  }
  FusionReport fuse_tilt(const Vec3& rpy_rad, const AidContext& context);
  FusionReport fuse_heading(const Quat& measured, const AidContext& context);
  void fade_deviation(const AidContext& context);

  Quat R_body_sensor_;
  Vec3 sigma_rad_;
  double deviation_sigma_rad_;
  int offset_index_;
  int deviation_index_;
  TimeNs heading_used_ns_ = kNever;
  TimeNs faded_ns_ = kNever;
  double turn_rate_rad_s_ = 0;
  Gate tilt_gate_;
  Gate heading_gate_;
};

}  // namespace reckon
