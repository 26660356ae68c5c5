#include "estimator/motion/models.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// R' = Exp(−ω_frame dt) R Exp(φ): fills in the next attitude and the attitude's rows. Returns φ.
Vec3 turn_attitude(const NavState& state, const Increment& step, const Earth& earth, Transition& out) {
  Vec3 turn = step.angle_rad - state.gyro_bias * step.dt_s;
  const Quat frame_turn =
      exp_rotation(-step.dt_s * (earth.rate(state.p_world) + earth.transport() * state.v_world));
  const Quat R_carried = frame_turn * state.R_world_body;
  out.next.R_world_body = (R_carried * exp_rotation(turn)).normalized();
  out.jacobian.setIdentity();
  out.jacobian.block<3, 3>(kAttitude, kAttitude) = frame_turn.toRotationMatrix();
  out.jacobian.block<3, 3>(kAttitude, kVelocity) = -step.dt_s * earth.transport();
  out.jacobian.block<3, 3>(kAttitude, kGyroBias) =
      -step.dt_s * R_carried.toRotationMatrix() * left_jacobian(turn);
  return turn;
}

/// p' = p + (v + v') dt / 2, once the velocity's rows are known.
void integrate_position(const NavState& state, double dt_s, Transition& out) {
  out.next.p_world += 0.5 * dt_s * (state.v_world + out.next.v_world);
  out.jacobian.middleRows<3>(kPosition) += 0.5 * dt_s * out.jacobian.middleRows<3>(kVelocity);
  out.jacobian.block<3, 3>(kPosition, kVelocity).diagonal().array() += 0.5 * dt_s;
}

/// `velocity_per_turn` says how the gyro's noise reaches the velocity within the step.
void set_noise(const MotionNoise& noise, double dt_s, const Mat3& velocity_per_turn, Transition& out) {
  const Mat3 R = out.next.R_world_body.toRotationMatrix();
  const Mat3 turn = dt_s * R * noise.rate * R.transpose();
  const Mat3 swing = velocity_per_turn * turn;
  const Mat3 velocity = dt_s * R * noise.acceleration * R.transpose() + swing * velocity_per_turn.transpose();
  const auto set = [&](int first, int second, const Mat3& block) {
    out.noise.block<3, 3>(first, second) = block;
    out.noise.block<3, 3>(second, first) = block.transpose();
  };
  set(kAttitude, kAttitude, turn);
  set(kVelocity, kAttitude, swing);
  set(kVelocity, kVelocity, velocity);
  set(kPosition, kAttitude, dt_s / 2 * swing);
  set(kPosition, kVelocity, dt_s / 2 * velocity);
  set(kPosition, kPosition, square(dt_s) / 3 * velocity);
  set(kGyroBias, kGyroBias, dt_s * noise.gyro_bias);
  set(kAccelBias, kAccelBias, dt_s * noise.accel_bias);
}

}  // namespace

Transition strapdown(const NavState& state, const Increment& step, const Earth& earth,
                     const MotionNoise& noise) {
  const double dt = step.dt_s;
  Transition out{state};
  const Vec3 turn = turn_attitude(state, step, earth, out);

  const Mat3 R = state.R_world_body.toRotationMatrix();
  const Mat3 R_midway = R * exp_rotation(turn / 2).toRotationMatrix();
  const Vec3 push = R_midway * (step.velocity_m_s - state.accel_bias * dt);
  const Mat3 coriolis = skew(2 * earth.rate(state.p_world) + earth.transport() * state.v_world);
  out.next.v_world += push + dt * (earth.gravity(state.p_world) - coriolis * state.v_world);

  out.jacobian.block<3, 3>(kVelocity, kAttitude) = -skew(push);
  out.jacobian.block<3, 3>(kVelocity, kVelocity) += dt * (skew(state.v_world) * earth.transport() - coriolis);
  out.jacobian.block<3, 3>(kVelocity, kGyroBias) = dt / 2 * skew(push) * R * left_jacobian(turn / 2);
  out.jacobian.block<3, 3>(kVelocity, kAccelBias) = -dt * R_midway;
  integrate_position(state, dt, out);
  set_noise(noise, dt, Mat3::Zero(), out);
  return out;
}

Transition constant_velocity(const NavState& state, const Increment& step, const Earth& earth,
                             const MotionNoise& noise) {
  Transition out{state};
  turn_attitude(state, step, earth, out);

  // v' = D v with D = R' Rᵀ, so δv' = D (δv + v × θ) − v' × θ'.
  const Mat3 D = (out.next.R_world_body * state.R_world_body.conjugate()).toRotationMatrix();
  out.next.v_world = D * state.v_world;
  const Mat3 velocity_per_turn = -skew(out.next.v_world);
  const Eigen::Matrix<double, 3, kNavSize> turned =
      velocity_per_turn.lazyProduct(out.jacobian.middleRows<3>(kAttitude));
  out.jacobian.middleRows<3>(kVelocity) = turned;
  out.jacobian.block<3, 3>(kVelocity, kAttitude) += D * skew(state.v_world);
  out.jacobian.block<3, 3>(kVelocity, kVelocity) += D;
  integrate_position(state, step.dt_s, out);
  set_noise(noise, step.dt_s, velocity_per_turn, out);
  return out;
}

Transition coast(const NavState& state, double dt_s, const MotionNoise& noise) {
  Transition out{state};
  out.jacobian.setIdentity();
  integrate_position(state, dt_s, out);
  set_noise(noise, dt_s, -skew(state.v_world), out);
  return out;
}

}  // namespace reckon
