#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <numbers>

#include "common/measurement.hpp"

namespace reckon {

using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Quat = Eigen::Quaterniond;

inline constexpr double kPi = std::numbers::pi;

constexpr double square(double x) {
  return x * x;
}

inline Vec3 to_vec(const Triple& t) {
  return {t[0], t[1], t[2]};
}

inline Triple to_triple(const Vec3& v) {
  return {v.x(), v.y(), v.z()};
}

/// A rigid transform. `T_a_b` takes coordinates in frame b to frame a.
struct Pose {
  Quat rotation = Quat::Identity();
  Vec3 translation = Vec3::Zero();

  Vec3 operator*(const Vec3& point) const { return rotation * point + translation; }
  Pose operator*(const Pose& other) const { return {rotation * other.rotation, *this * other.translation}; }
  [[nodiscard]] Pose inverse() const { return {rotation.conjugate(), -(rotation.conjugate() * translation)}; }
};

struct StampedPose {
  TimeNs time_ns = 0;
  Pose T_world_body;
};

}  // namespace reckon
