#include "estimator/output/smooth_pose.hpp"

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr double kBlendS = 0.5;
constexpr double kMaxBlendMS = 0.2;
constexpr double kMaxBlendRadS = 0.2;

Vec3 blended(const Vec3& owed, double dt_s, double max_rate) {
  const Vec3 share = std::min(1.0, dt_s / kBlendS) * owed;
  const double limit = max_rate * dt_s;
  return share.norm() > limit ? Vec3(limit * share.normalized()) : share;
}

}  // namespace

void SmoothPose::follow(PoseEstimate& estimate, TimeNs last_fix_ns, double frame_turned_rad) {
  const bool fixed = std::exchange(last_fix_ns_, last_fix_ns) != last_fix_ns;
  const double frame_turn_rad = frame_turned_rad - std::exchange(frame_turned_rad_, frame_turned_rad);
  estimate.T_smooth_body = estimate.T_world_body;
  if (!last_) {
    last_ = estimate;
    return;
  }
  const PoseEstimate& last = *last_;
  const double dt_s = to_seconds(estimate.time_ns - last.time_ns);
  const Vec3 last_v_smooth = R_smooth_world_ * last.v_world;
  if (frame_turn_rad != 0) R_smooth_world_ = R_smooth_world_ * about_down(-frame_turn_rad);

  const Vec3 travel_m = dt_s / 2 * (last_v_smooth + R_smooth_world_ * estimate.v_world);
  const Quat turn = exp_rotation(dt_s / 2 * (last.rate_body + estimate.rate_body));
  const Vec3 correction_m = estimate.T_world_body.translation - last.T_world_body.translation -
                            R_smooth_world_.conjugate() * travel_m;
  const Quat correction = estimate.T_world_body.rotation * (last.T_world_body.rotation * turn).conjugate();
  const double correction_rad = twist_about_down(correction);

  const bool jumped = correction_m.norm() > jump_m_ || std::abs(correction_rad) > jump_rad_;
  estimate.jump_count = last.jump_count + (jumped ? 1 : 0);
  estimate.last_jump_m = jumped ? correction_m : last.last_jump_m;
  estimate.last_jump_heading_rad = jumped ? correction_rad : last.last_jump_heading_rad;

  owed_m_ += jumped || fixed ? Vec3(0, 0, correction_m.z()) : R_smooth_world_ * correction_m;
  const Vec3 paid_m = blended(owed_m_, dt_s, kMaxBlendMS);
  owed_m_ -= paid_m;
  estimate.T_smooth_body.translation = last.T_smooth_body.translation + travel_m + paid_m;

  const Quat carried = last.T_smooth_body.rotation * turn;
  const Vec3 owed_rad = log_rotation(R_smooth_world_ * estimate.T_world_body.rotation * carried.conjugate());
  estimate.T_smooth_body.rotation =
      (exp_rotation(blended(owed_rad, dt_s, kMaxBlendRadS)) * carried).normalized();
  last_ = estimate;
}

}  // namespace reckon
