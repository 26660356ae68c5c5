#include "app/supervision/resumption.hpp"

#include <fmt/format.h>

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Allowed for the devices to open, between reading the checkpoint and the first measurement.
constexpr double kDevicesOpenS = 1;
/// Beyond this, the last velocity says little.
constexpr double kLongestCarryS = 10;
/// The limits of a `start`, so that the recording opens.
constexpr double kFarthestStartM = 1e7;
constexpr double kVaguestStartM = 1e6;
constexpr double kAnyTiltSigmaRad = 0.3;
constexpr double kAnyHeadingSigmaRad = kPi / std::numbers::sqrt3;

/// The origin about which `place` has these coordinates. The meridians converge, so one step is not exact.
Geodetic origin_behind(const Geodetic& place, const Vec2& north_east_m) {
  Vec2 back_m = -north_east_m;
  for (int step = 0; step < 30; ++step)
    back_m += to_north_east(to_geodetic(place, back_m), place) - north_east_m;
  return to_geodetic(place, back_m);
}

bool is_fit_to_start_from(const PoseEstimate& pose) {
  const auto is_finite = [](const Pose& T) {
    return T.translation.allFinite() && T.rotation.coeffs().allFinite();
  };
  return is_finite(pose.T_world_body) && is_finite(pose.T_smooth_body) && pose.rate_body.allFinite() &&
         pose.position_sigma_m().allFinite() && pose.attitude_sigma_rad().allFinite() &&
         pose.T_world_body.translation.norm() + kLongestCarryS * pose.v_world.norm() < kFarthestStartM;
}

Vec3 carried_m(const PoseEstimate& pose, double gone_s) {
  return std::min(gone_s, kLongestCarryS) * pose.v_world;
}

}  // namespace

std::string obstacle_to_resuming(const Checkpoint& checkpoint, const CheckpointSettings& settings,
                                 const Rig& rig, const BootId& boot, TimeNs now_ns) {
  const PoseEstimate& pose = checkpoint.pose;
  if (checkpoint.boot != boot || checkpoint.taken_ns > now_ns) return "it is from before the last reboot";
  if (const double age_s = to_seconds(now_ns - checkpoint.taken_ns); age_s > settings.max_age_s)
    return fmt::format("it is {:.1f} s old, and max_age_s is {}", age_s, settings.max_age_s);
  if (!is_fit_to_start_from(pose)) return "its estimate had run away";
  if (rig.origin && pose.geodetic &&
      !((to_north_east(*rig.origin, *pose.geodetic) - pose.T_world_body.translation.head<2>()).norm() < 0.01))
    return "the vehicle's origin has changed";
  return {};
}

Resumption::Resumption(Checkpoint checkpoint, CheckpointSettings settings, Rig& rig, bool loads_map,
                       TimeNs now_ns)
    : checkpoint_(std::move(checkpoint)),
      settings_(std::move(settings)),
      senses_depth_(rig.has(SensorType::depth)),
      awaits_fix_(rig.has(SensorType::fix) && !checkpoint_.pose.geodetic) {
  const PoseEstimate& last = checkpoint_.pose;
  if (!rig.origin && last.geodetic)
    rig.origin = origin_behind(*last.geodetic, last.T_world_body.translation.head<2>());
  // A start declares the frame to be settled, after which no sensor may turn it or move it to a map's origin.
  const bool is_unsettled = !last.has_scale || (rig.has(SensorType::fix) && !last.heading_is_true) ||
                            (awaits_fix_ && loads_map && !rig.origin);
  if (!is_unsettled) {
    const double age_s = to_seconds(now_ns - checkpoint_.taken_ns);
    start_ = start_after(age_s + kDevicesOpenS);
    start_->T_world_body.translation += carried_m(last, age_s);
  }
  rig.start = start_;
  // Without an origin, there is no place on the Earth to hold back: the first fix brings both.
  awaits_fix_ = awaits_fix_ && rig.origin;
}

StartPose Resumption::start_after(double gone_s) const {
  const PoseEstimate& last = checkpoint_.pose;
  const double moved_m = gone_s * std::hypot(settings_.speed_sigma_m_s, last.v_world.norm() / 2);
  const double turned_rad = gone_s * std::hypot(settings_.turn_sigma_rad_s, last.rate_body.norm());
  const Vec3 sigma_m = last.position_sigma_m();
  const Vec3 sigma_rad = last.attitude_sigma_rad();
  // One figure for both level axes, since their correlation is not kept.
  const double level_m = std::min(std::hypot(sigma_m.head<2>().maxCoeff(), moved_m), kVaguestStartM);
  const double tilt_rad = std::min(std::hypot(sigma_rad.head<2>().maxCoeff(), turned_rad), kAnyTiltSigmaRad);
  return {last.T_world_body,
          {level_m, level_m, std::min(std::hypot(sigma_m.z(), moved_m), kVaguestStartM)},
          {tilt_rad, tilt_rad, std::min(std::hypot(sigma_rad.z(), turned_rad), kAnyHeadingSigmaRad)}};
}

void Resumption::join(const PoseEstimate& first, double gone_s) {
  const PoseEstimate& last = checkpoint_.pose;
  const auto turn_between = [](const Pose& to, const Pose& from) {
    return twist_about_down(to.rotation * from.rotation.conjugate());
  };
  const Vec3 travel_m = carried_m(last, gone_s);
  jump_m_ = first.T_world_body.translation - last.T_world_body.translation - travel_m;
  jump_rad_ = turn_between(first.T_world_body, last.T_world_body);

  // In a frame that is kept, a new heading is a real turn, which the controller must see.
  const Quat R_smooth_world = about_down(turn_between(last.T_smooth_body, last.T_world_body));
  auto& [turn, shift_m] = T_old_new_smooth_;
  turn = start_ ? R_smooth_world : about_down(turn_between(last.T_smooth_body, first.T_smooth_body));
  shift_m =
      last.T_smooth_body.translation + R_smooth_world * travel_m - turn * first.T_smooth_body.translation;
  if (senses_depth_) shift_m.z() = 0;

  if (!start_) return;
  const StartPose due = start_after(gone_s);
  late_variance_m2_ = std::max(0.0, square(due.position_sigma_m.x()) - square(start_->position_sigma_m.x()));
  late_variance_rad2_ =
      std::max(0.0, square(due.attitude_sigma_rad.z()) - square(start_->attitude_sigma_rad.z()));
}

void Resumption::amend(PoseEstimate& pose, TimeNs now_ns) {
  if (!std::exchange(has_joined_, true)) join(pose, to_seconds(now_ns - checkpoint_.taken_ns));
  pose.T_smooth_body = T_old_new_smooth_ * pose.T_smooth_body;
  if (pose.jump_count == 0) {
    pose.last_jump_m = jump_m_;
    pose.last_jump_heading_rad = jump_rad_;
  }
  pose.jump_count += checkpoint_.pose.jump_count + 1;
  if (!start_) return;

  // Only a fix, a map or a compass takes a variance well below the start's. The start then counts no more.
  auto variance = pose.covariance.diagonal();
  if (variance[0] < square(start_->position_sigma_m.x()) / 2) {
    late_variance_m2_ = 0;
    awaits_fix_ = false;
  }
  if (variance[5] < square(start_->attitude_sigma_rad.z()) / 2) late_variance_rad2_ = 0;
  variance.head<2>().array() += late_variance_m2_;
  variance[5] += late_variance_rad2_;
  pose.heading_is_true = checkpoint_.pose.heading_is_true;
  if (awaits_fix_) pose.geodetic.reset();
}

}  // namespace reckon
