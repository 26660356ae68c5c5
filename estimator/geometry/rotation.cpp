#include "estimator/geometry/rotation.hpp"

#include <cmath>

namespace reckon {

Mat3 skew(const Vec3& a) {
  Mat3 m;
  m << 0, -a.z(), a.y(), a.z(), 0, -a.x(), -a.y(), a.x(), 0;
  return m;
}

Quat exp_rotation(const Vec3& rotation_vector) {
  const double angle2 = rotation_vector.squaredNorm();
  double w = 1 - angle2 / 8 + angle2 * angle2 / 384;
  double scale = 0.5 - angle2 / 48 + angle2 * angle2 / 3840;
  if (angle2 > 1e-4) {  // Below this the series is exact to round-off, and much cheaper.
    const double angle = std::sqrt(angle2);
    w = std::cos(angle / 2);
    scale = std::sin(angle / 2) / angle;
  }
  return {w, scale * rotation_vector.x(), scale * rotation_vector.y(), scale * rotation_vector.z()};
}

Vec3 log_rotation(const Quat& rotation) {
  const double sine = rotation.vec().norm();
  const double scale = sine < 1e-9 ? 2 : 2 * std::atan2(sine, std::abs(rotation.w())) / sine;
  return std::copysign(scale, rotation.w()) * rotation.vec();
}

Mat3 left_jacobian(const Vec3& rotation_vector) {
  const double angle2 = rotation_vector.squaredNorm();
  double first = 0.5 - angle2 / 24;
  double second = 1.0 / 6 - angle2 / 120;
  if (angle2 > 1e-4) {
    const double angle = std::sqrt(angle2);
    first = (1 - std::cos(angle)) / angle2;
    second = (angle - std::sin(angle)) / (angle2 * angle);
  }
  const Mat3 cross = skew(rotation_vector);
  return Mat3::Identity() + first * cross + second * cross * cross;
}

Quat from_rpy(const Vec3& rpy_rad) {
  return about_down(rpy_rad.z()) * exp_rotation({0, rpy_rad.y(), 0}) * exp_rotation({rpy_rad.x(), 0, 0});
}

Vec3 to_rpy(const Quat& rotation) {
  const Mat3 R = rotation.toRotationMatrix();
  const double level = std::sqrt(square(R(0, 0)) + square(R(1, 0)));
  const double pitch = std::atan2(-R(2, 0), level);
  if (level < 1e-9) return {std::atan2(-R(1, 2), R(1, 1)), pitch, 0};
  return {std::atan2(R(2, 1), R(2, 2)), pitch, std::atan2(R(1, 0), R(0, 0))};
}

Quat about_down(double angle_rad) {
  return exp_rotation({0, 0, angle_rad});
}

double twist_about_down(const Quat& rotation) {
  return wrap_angle(2 * std::atan2(rotation.z(), rotation.w()));
}

double wrap_angle(double angle_rad) {
  return std::remainder(angle_rad, 2 * kPi);
}

Mat3 rotated_variance(const Quat& R_a_b, const Vec3& sigma_b) {
  const Mat3 root = R_a_b.toRotationMatrix() * sigma_b.asDiagonal();
  return root * root.transpose();
}

}  // namespace reckon
