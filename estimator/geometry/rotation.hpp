#pragma once

#include "estimator/geometry/types.hpp"

namespace reckon {

/// skew(a) * b = a × b.
[[nodiscard]] Mat3 skew(const Vec3& a);

[[nodiscard]] Quat exp_rotation(const Vec3& rotation_vector);
[[nodiscard]] Vec3 log_rotation(const Quat& rotation);
/// Exp(φ + d) ≈ Exp(J d) Exp(φ).
[[nodiscard]] Mat3 left_jacobian(const Vec3& rotation_vector);

/// Rz(yaw) Ry(pitch) Rx(roll).
[[nodiscard]] Quat from_rpy(const Vec3& rpy_rad);
/// With x straight up or down, where only their sum or difference exists, yaw is 0 and roll takes it all.
[[nodiscard]] Vec3 to_rpy(const Quat& rotation);

[[nodiscard]] Quat about_down(double angle_rad);
/// The ψ of rotation = Rz(ψ) · (a rotation about a level axis). Unlike yaw it holds at any pitch.
[[nodiscard]] double twist_about_down(const Quat& rotation);

/// Into [−π, π].
[[nodiscard]] double wrap_angle(double angle_rad);

/// The covariance, in frame a, of independent errors along the axes of frame b.
[[nodiscard]] Mat3 rotated_variance(const Quat& R_a_b, const Vec3& sigma_b);

}  // namespace reckon
