#pragma once

#include "estimator/geometry/types.hpp"

namespace reckon {

/// Where each part of the navigation error begins. Attitude errors are about the world's axes.
inline constexpr int kAttitude = 0;
inline constexpr int kVelocity = 3;
inline constexpr int kPosition = 6;
inline constexpr int kGyroBias = 9;
inline constexpr int kAccelBias = 12;
inline constexpr int kHeading = kAttitude + 2;
inline constexpr int kMotionSize = 9;
inline constexpr int kNavSize = 15;

using NavVector = Eigen::Matrix<double, kNavSize, 1>;
using NavMatrix = Eigen::Matrix<double, kNavSize, kNavSize>;

/// Position and velocity are those of Rig::tracked_point(). Biases are along the body's axes.
struct NavState {
  Quat R_world_body = Quat::Identity();
  Vec3 v_world = Vec3::Zero();
  Vec3 p_world = Vec3::Zero();
  /// A vehicle without a gyro is one whose gyro reads zero: this is then minus its rate of turn.
  Vec3 gyro_bias = Vec3::Zero();
  Vec3 accel_bias = Vec3::Zero();
};

/// The exponential of SE₂(3): a correction that turns the vehicle moves it along an arc.
[[nodiscard]] NavState plus(const NavState& state, const NavVector& error);
/// The error for which plus(from, error) is `to`.
[[nodiscard]] NavVector minus(const NavState& to, const NavState& from);

/// The same motion, described in another world frame.
[[nodiscard]] NavState in_frame(const Pose& T_new_old, const NavState& state);
[[nodiscard]] Pose body_pose(const NavState& state, const Vec3& tracked_point_body);

/// One step of a motion model, and what it does to the error.
struct Transition {
  NavState next;
  /// The rows of attitude, velocity and position. The biases keep their errors.
  Eigen::Matrix<double, kMotionSize, kNavSize> jacobian;
  NavMatrix noise = NavMatrix::Zero();
};

}  // namespace reckon
