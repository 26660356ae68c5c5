#pragma once

#include "estimator/filter/state.hpp"
#include "estimator/geometry/earth.hpp"

namespace reckon {

/// What the inertial sensors read over one step, integrated, along the body's axes, biases included.
struct Increment {
  double dt_s = 0;
  Vec3 angle_rad = Vec3::Zero();
  Vec3 velocity_m_s = Vec3::Zero();
};

/// Spectral densities, as covariances per second along the body's axes.
struct MotionNoise {
  Mat3 rate = Mat3::Zero();
  Mat3 acceleration = Mat3::Zero();
  Mat3 gyro_bias = Mat3::Zero();
  Mat3 accel_bias = Mat3::Zero();
};

/// Strapdown navigation in a level frame that turns with the Earth.
[[nodiscard]] Transition strapdown(const NavState& state, const Increment& step, const Earth& earth,
                                   const MotionNoise& noise);

/// Constant velocity along the body's axes, which turn by the increment's angle.
[[nodiscard]] Transition constant_velocity(const NavState& state, const Increment& step, const Earth& earth,
                                           const MotionNoise& noise);

/// Constant velocity and attitude, for when the inertial sensor has fallen silent.
[[nodiscard]] Transition coast(const NavState& state, double dt_s, const MotionNoise& noise);

}  // namespace reckon
