#pragma once

#include "estimator/navigation/navigator.hpp"
#include "estimator/output/pose_estimate.hpp"

namespace reckon {

/// From the errors of attitude, velocity, position and gyro bias to those of PoseEstimate::covariance.
[[nodiscard]] Eigen::Matrix<double, 9, 12> body_jacobian(const NavState& state, const BodyRate& rate,
                                                         const Vec3& tracked_point);

/// The navigator's state at the body's origin: all of a PoseEstimate but the smooth pose and the jumps.
[[nodiscard]] PoseEstimate body_estimate(const Navigator& navigator, const Rig& rig,
                                         const Settings& settings);

}  // namespace reckon
