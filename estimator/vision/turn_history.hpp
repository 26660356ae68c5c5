#pragma once

#include <optional>
#include <vector>

#include "estimator/rig.hpp"

namespace reckon {

/// The last few seconds of the gyro's rate, integrated, for the tracker's hint. Only construction allocates.
class TurnHistory {
 public:
  explicit TurnHistory(const Rig& rig);

  /// PoseEstimate::rate_body, at each pose. A gap, or a rate that is not finite, begins the history anew.
  void add(TimeNs time_ns, const Vec3& rate_body);
  /// R_before_now of the first camera. Nothing without an IMU or gyro, or unless both times are covered.
  [[nodiscard]] std::optional<Quat> turn(TimeNs before_ns, TimeNs now_ns) const;

 private:
  struct Entry {
    TimeNs time_ns = 0;
    Vec3 rate_body = Vec3::Zero();
    Quat R_start_body = Quat::Identity();
  };

  /// 0 is the oldest.
  [[nodiscard]] const Entry& at(std::size_t place) const { return ring_[(oldest_ + place) % ring_.size()]; }
  [[nodiscard]] std::optional<Quat> attitude_at(TimeNs time_ns) const;

  Quat R_body_camera_ = Quat::Identity();
  /// Empty where the rig can give no hint.
  std::vector<Entry> ring_;
  std::size_t oldest_ = 0;
  std::size_t count_ = 0;
};

}  // namespace reckon
