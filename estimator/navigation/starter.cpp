#include "estimator/navigation/starter.hpp"

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr double kLevellingS = 0.25;
constexpr double kSpeedSigmaMS = 3;
constexpr double kTiltSigmaRad = 0.1;

}  // namespace

std::optional<InitialState> Starter::offer(const Measurement& measurement) {
  if (first_ns_ == kNever) first_ns_ = measurement.time_ns;
  if (rig_->start) return from_start_pose(*rig_->start);

  const Sensor& sensor = rig_->sensors[measurement.sensor];
  const Quat& R_body_sensor = sensor.T_body_sensor.rotation;
  const auto* attitude = std::get_if<AttitudeSample>(&measurement.sample);
  if (attitude != nullptr && !std::isnan(attitude->rpy_rad[0])) {
    const Quat R_level_sensor = from_rpy({attitude->rpy_rad[0], attitude->rpy_rad[1], 0});
    return from_down(R_body_sensor * (R_level_sensor.conjugate() * Vec3::UnitZ()),
                     kTiltSigmaRad + sensor.sigma.head<2>().maxCoeff());
  }
  if (const auto* imu = std::get_if<ImuSample>(&measurement.sample)) {
    if (first_force_ns_ == kNever) first_force_ns_ = last_force_ns_ = measurement.time_ns;
    const double dt_s = to_seconds(measurement.time_ns - std::exchange(last_force_ns_, measurement.time_ns));
    force_sum_ = exp_rotation(-dt_s * (R_body_sensor * to_vec(imu->rate_rad_s))) * force_sum_ +
                 R_body_sensor * to_vec(imu->force_m_s2);
  }

  const bool has_force = force_sum_.norm() > 0;
  const bool has_levelled = has_force && to_seconds(last_force_ns_ - first_force_ns_) >= kLevellingS;
  const bool can_level = rig_->has(SensorType::imu) || rig_->has(SensorType::ahrs);
  // A survey camera's next pair may be seconds away, so this one is worth a rougher level.
  if (has_force && !has_levelled && measurement.type() == SensorType::camera && rig_->second_camera())
    return from_down(-force_sum_, 1.5 * kTiltSigmaRad);
  if (can_level && !has_levelled && !has_waited(measurement.time_ns)) return std::nullopt;
  if (has_force) return from_down(-force_sum_, kTiltSigmaRad);
  return from_down(Vec3::UnitZ(), kTiltSigmaRad);
}

InitialState Starter::again(const Filter& filter, const Vec3& force_body) const {
  constexpr double kLostSigmaM = 300;
  constexpr double kLostSigmaRad = 1;
  InitialState initial = from_down(force_body.norm() > 0 ? Vec3(-force_body) : Vec3::UnitZ(), 0);
  NavState& state = initial.state;
  const NavState& old = filter.nav();
  if (old.p_world.allFinite() && old.R_world_body.coeffs().allFinite()) {
    state.R_world_body =
        about_down(twist_about_down(old.R_world_body * state.R_world_body.conjugate())) * state.R_world_body;
    state.p_world = old.p_world;
  }
  initial.covariance.setZero();
  initial.covariance.diagonal().head<kMotionSize>() << Vec2::Constant(square(2 * kTiltSigmaRad)),
      square(kLostSigmaRad), Vec3::Constant(square(kSpeedSigmaMS)),
      Vec3::Constant(std::fmax(square(kLostSigmaM), filter.variance(kPosition)));
  return initial;
}

InitialState Starter::from_start_pose(const StartPose& start) const {
  const Pose& T_world_body = start.T_world_body;
  const Vec3 arm_world = T_world_body.rotation * rig_->tracked_point();
  InitialState initial{{T_world_body.rotation, Vec3::Zero(), T_world_body.translation + arm_world}};

  const Mat3 attitude =
      rotated_variance(about_down(to_rpy(T_world_body.rotation).z()), start.attitude_sigma_rad);
  const Mat3 swing = -skew(arm_world);
  NavMatrix& P = initial.covariance;
  P.block<3, 3>(kAttitude, kAttitude) = attitude;
  P.block<3, 3>(kPosition, kAttitude) = swing * attitude;
  P.block<3, 3>(kAttitude, kPosition) = attitude * swing.transpose();
  P.block<3, 3>(kPosition, kPosition) = swing * attitude * swing.transpose();
  P.diagonal().segment<3>(kPosition) += start.position_sigma_m.cwiseAbs2();
  P.diagonal().segment<3>(kVelocity).setConstant(square(kSpeedSigmaMS));
  return initial;
}

InitialState Starter::from_down(const Vec3& down_body, double tilt_sigma_rad) const {
  const double roll = std::atan2(down_body.y(), down_body.z());
  const double pitch = std::atan2(-down_body.x(), down_body.tail<2>().norm());
  return from_start_pose(
      {{from_rpy({roll, pitch, 0}), Vec3::Zero()}, Vec3::Zero(), {tilt_sigma_rad, tilt_sigma_rad, 0}});
}

}  // namespace reckon
