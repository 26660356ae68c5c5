#pragma once

#include "app/transmit/pose_intake.hpp"
#include "drivers/clock/pace.hpp"
#include "drivers/mavlink/outbox.hpp"

namespace reckon {

/// Makes the autopilot's messages from poses, as the section `autopilot` asks. It has no clock or I/O.
class ExternalNavigation {
 public:
  ExternalNavigation(const YamlValue& keys, bool is_live);

  /// It must see every pose. Nothing if none is due, or if this one is invalid or too old.
  std::optional<mavlink::Outbox::Letter> take(const PoseEstimate& pose, TimeNs now_ns);
  [[nodiscard]] double bytes_per_s() const;

 private:
  enum class Kind : std::uint8_t { odometry, delta, estimate };

  [[nodiscard]] mavlink::Odometry odometry(const PoseEstimate& pose, std::uint64_t time_us) const;
  [[nodiscard]] mavlink::VisionPositionEstimate estimate(const PoseEstimate& pose,
                                                         std::uint64_t time_us) const;
  std::optional<mavlink::Message> delta(const PoseEstimate& pose, std::uint64_t time_us);

  bool is_px4_;
  Kind kind_;
  double rate_hz_;
  Pace pace_;
  PoseIntake intake_;
  /// The smooth pose at which the next delta begins.
  std::optional<StampedPose> delta_from_;
};

}  // namespace reckon
