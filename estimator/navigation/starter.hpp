#pragma once

#include <optional>

#include "estimator/filter/filter.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"

namespace reckon {

struct InitialState {
  NavState state;
  NavMatrix covariance = NavMatrix::Zero();
};

/// Decides when the filter can start, and from where. It assumes no rest: the velocity begins unknown, and
/// a tilt taken from the accelerometer begins uncertain enough to hold an acceleration.
class Starter {
 public:
  Starter(const Rig& rig, const Settings& settings) : rig_(&rig), wait_s_(settings.start_wait_s) {}

  /// Takes the measurements in turn, until it returns the state at the time of the last one.
  std::optional<InitialState> offer(const Measurement& measurement);
  /// For a filter that has diverged: levelled anew, keeping position and heading with much doubt.
  [[nodiscard]] InitialState again(const Filter& filter, const Vec3& force_body) const;
  /// Whether the sensors that have not spoken yet have had their time.
  [[nodiscard]] bool has_waited(TimeNs time_ns) const { return to_seconds(time_ns - first_ns_) >= wait_s_; }

 private:
  [[nodiscard]] InitialState from_start_pose(const StartPose& start) const;
  /// With zero heading, and the body's origin at the world's.
  [[nodiscard]] InitialState from_down(const Vec3& down_body, double tilt_sigma_rad) const;

  const Rig* rig_;
  double wait_s_;
  TimeNs first_ns_ = kNever;
  TimeNs first_force_ns_ = kNever;
  TimeNs last_force_ns_ = kNever;
  /// The sum of the specific forces, each carried along by the gyro into the body's present axes.
  Vec3 force_sum_ = Vec3::Zero();
};

}  // namespace reckon
