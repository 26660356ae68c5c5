#include "estimator/vision/turn_history.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr std::size_t kTurnEntries = 4096;
constexpr double kLongestRateGapS = 0.5;
/// A frame's stamp may lie just beyond the newest sample.
constexpr double kLongestRateHoldS = 0.02;

}  // namespace

TurnHistory::TurnHistory(const Rig& rig) {
  const auto camera = rig.find(SensorType::camera);
  if (!camera || !rig.inertial_sensor()) return;
  R_body_camera_ = rig.sensors[*camera].T_body_sensor.rotation;
  ring_.resize(kTurnEntries);
}

void TurnHistory::add(TimeNs time_ns, const Vec3& rate_body) {
  if (ring_.empty() || !rate_body.allFinite()) {
    count_ = 0;
    return;
  }
  Entry entry{time_ns, rate_body};
  if (count_ > 0) {
    const Entry& last = at(count_ - 1);
    const double dt_s = to_seconds(time_ns - last.time_ns);
    if (std::abs(dt_s) > kLongestRateGapS) {
      count_ = 0;
    } else if (dt_s <= 0) {
      return;
    } else {
      entry.R_start_body =
          (last.R_start_body * exp_rotation(0.5 * dt_s * (last.rate_body + rate_body))).normalized();
    }
  }
  ring_[(oldest_ + count_) % ring_.size()] = entry;
  if (count_ < ring_.size()) {
    ++count_;
  } else {
    oldest_ = (oldest_ + 1) % ring_.size();
  }
}

std::optional<Quat> TurnHistory::turn(TimeNs before_ns, TimeNs now_ns) const {
  const auto before = attitude_at(before_ns);
  const auto now = attitude_at(now_ns);
  if (!before || !now) return std::nullopt;
  return (*before * R_body_camera_).conjugate() * (*now * R_body_camera_);
}

std::optional<Quat> TurnHistory::attitude_at(TimeNs time_ns) const {
  if (count_ == 0 || time_ns < at(0).time_ns) return std::nullopt;
  std::size_t low = 0;
  for (std::size_t high = count_; high - low > 1;) {
    const std::size_t middle = (low + high) / 2;
    (at(middle).time_ns <= time_ns ? low : high) = middle;
  }
  const Entry& from = at(low);
  const double dt_s = to_seconds(time_ns - from.time_ns);
  if (low + 1 == count_) {
    if (dt_s > kLongestRateHoldS) return std::nullopt;
    return from.R_start_body * exp_rotation(dt_s * from.rate_body);
  }
  const Entry& to = at(low + 1);
  const double share = dt_s / to_seconds(to.time_ns - from.time_ns);
  const Vec3 mean_rate = from.rate_body + 0.5 * share * (to.rate_body - from.rate_body);
  return from.R_start_body * exp_rotation(dt_s * mean_rate);
}

}  // namespace reckon
