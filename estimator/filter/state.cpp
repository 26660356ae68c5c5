#include "estimator/filter/state.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {

NavState plus(const NavState& state, const NavVector& error) {
  const Vec3 turn = error.segment<3>(kAttitude);
  const Mat3 arc = left_jacobian(turn);
  return {(exp_rotation(turn) * state.R_world_body).normalized(),
          state.v_world + arc * error.segment<3>(kVelocity),
          state.p_world + arc * error.segment<3>(kPosition), state.gyro_bias + error.segment<3>(kGyroBias),
          state.accel_bias + error.segment<3>(kAccelBias)};
}

NavVector minus(const NavState& to, const NavState& from) {
  const Vec3 turn = log_rotation(to.R_world_body * from.R_world_body.conjugate());
  const Mat3 chord = left_jacobian(turn).inverse();
  NavVector error;
  error << turn, chord * (to.v_world - from.v_world), chord * (to.p_world - from.p_world),
      to.gyro_bias - from.gyro_bias, to.accel_bias - from.accel_bias;
  return error;
}

NavState in_frame(const Pose& T_new_old, const NavState& state) {
  return {T_new_old.rotation * state.R_world_body, T_new_old.rotation * state.v_world,
          T_new_old * state.p_world, state.gyro_bias, state.accel_bias};
}

Pose body_pose(const NavState& state, const Vec3& tracked_point_body) {
  return {state.R_world_body, state.p_world - state.R_world_body * tracked_point_body};
}

}  // namespace reckon
