#include "estimator/mapping/track_bender.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// The stamp's bits, the distance travelled, the position and the rotation.
using WaitingPose = std::array<double, 9>;

/// Time counts as a little distance, so that a vehicle at rest between two stations makes no step either.
constexpr double kCreepMS = 1e-3;

}  // namespace

TrackBender::TrackBender(std::span<const Atlas::Station> stations, Vec3 tracked_point, Spool& spool,
                         std::function<void(const StampedPose&)> on_pose)
    : ahead_(stations),
      tracked_point_(std::move(tracked_point)),
      spool_(spool),
      on_pose_(std::move(on_pose)) {}

void TrackBender::add(const StampedPose& pose) {
  previous_ = std::exchange(newest_, Step{pose});
  if (previous_) {
    const StampedPose& last = previous_->pose;
    newest_->travelled_m = previous_->travelled_m + kCreepMS * to_seconds(pose.time_ns - last.time_ns) +
                           (pose.T_world_body * tracked_point_ - last.T_world_body * tracked_point_).norm();
    while (!ahead_.empty() && ahead_.front().time_ns <= pose.time_ns) pass_station();
  }
  if (!ahead_.empty()) {
    const Vec3& p = pose.T_world_body.translation;
    const Quat& q = pose.T_world_body.rotation;
    const WaitingPose values = {std::bit_cast<double>(pose.time_ns),
                                newest_->travelled_m,
                                p.x(),
                                p.y(),
                                p.z(),
                                q.x(),
                                q.y(),
                                q.z(),
                                q.w()};
    spool_.write(waiting_++ * values.size(), values);
  } else if (passed_) {
    give(*newest_, *passed_, *passed_);
  } else {
    on_pose_(pose);
  }
}

void TrackBender::finish() {
  if (waiting_ > 0) pass_station();
}

void TrackBender::pass_station() {
  const Atlas::Station& station = ahead_.front();
  ahead_ = ahead_.subspan(1);
  const Step& to = *newest_;
  const Step from = previous_.value_or(to);
  const double span_s = to_seconds(to.pose.time_ns - from.pose.time_ns);
  // The first and the last station may lie a moment beyond the track's ends.
  const double share =
      span_s > 0 ? std::clamp(to_seconds(station.time_ns - from.pose.time_ns) / span_s, -2.0, 3.0) : 1;
  const Pose& a = from.pose.T_world_body;
  const Pose& b = to.pose.T_world_body;
  const Quat rotation = exp_rotation(share * log_rotation(b.rotation * a.rotation.conjugate())) * a.rotation;
  const Vec3 point_m = (1 - share) * (a * tracked_point_) + share * (b * tracked_point_);

  Quat turn = station.T_world_point.rotation * rotation.conjugate();
  if (!station.has_tilt) turn = about_down(twist_about_down(turn));
  const Bend bend{{turn, station.T_world_point.translation - turn * point_m},
                  std::lerp(from.travelled_m, to.travelled_m, share)};
  for (std::uint64_t index = 0; index < waiting_; ++index) {
    WaitingPose v{};
    spool_.read(index * v.size(), v);
    give({{std::bit_cast<TimeNs>(v[0]), {Quat(&v[5]), Vec3(&v[2])}}, v[1]}, passed_.value_or(bend), bend);
  }
  waiting_ = 0;
  passed_ = bend;
}

void TrackBender::give(const Step& step, const Bend& from, const Bend& to) const {
  const double whole_m = to.travelled_m - from.travelled_m;
  const double share =
      whole_m > 0 ? std::clamp((step.travelled_m - from.travelled_m) / whole_m, 0.0, 1.0) : 1;
  const Pose& T_filter_body = step.pose.T_world_body;
  const Vec3 point_m = T_filter_body * tracked_point_;
  const Quat rotation =
      from.T_map_filter.rotation.slerp(share, to.T_map_filter.rotation) * T_filter_body.rotation;
  const Vec3 bent_m = (1 - share) * (from.T_map_filter * point_m) + share * (to.T_map_filter * point_m);
  on_pose_({step.pose.time_ns, {rotation, bent_m - rotation * tracked_point_}});
}

}  // namespace reckon
