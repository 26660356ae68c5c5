#pragma once

#include "common/yaml_value.hpp"
#include "estimator/geometry/rotation.hpp"
#include "estimator/output/pose_estimate.hpp"

namespace reckon {

/// What the sections `autopilot` and `nmea` have in common: which poses may go out, and along which axes.
class PoseIntake {
 public:
  /// `is_live` says that poses are stamped on the host's clock, which those of a dive folder are not.
  PoseIntake(const YamlValue& keys, bool is_live)
      : is_live_(is_live), max_age_ns_(to_ns(keys.number_or("max_age_s", 0.3, {0.02, 10}))) {
    if (const auto value = keys.find("axes_rpy_rad")) {
      const std::vector<double> rpy = value->numbers(3, {-2 * kPi, 2 * kPi});
      R_body_vehicle_ = from_rpy({rpy[0], rpy[1], rpy[2]});
    }
  }

  /// The pose's time on the host's clock. Nothing if it is invalid or too old.
  [[nodiscard]] std::optional<TimeNs> stamp_ns(const PoseEstimate& pose, TimeNs now_ns) const {
    const TimeNs time_ns = is_live_ ? pose.time_ns : now_ns;
    return pose.valid() && now_ns <= expiry_ns(time_ns) ? std::optional(time_ns) : std::nullopt;
  }
  [[nodiscard]] TimeNs expiry_ns(TimeNs stamp_ns) const { return stamp_ns + max_age_ns_; }
  /// The vehicle's axes are forward, right and down, whatever the body's are.
  [[nodiscard]] const Quat& R_body_vehicle() const { return R_body_vehicle_; }

 private:
  bool is_live_;
  TimeNs max_age_ns_;
  Quat R_body_vehicle_ = Quat::Identity();
};

}  // namespace reckon
