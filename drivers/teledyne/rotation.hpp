#pragma once

#include <algorithm>

#include "common/measurement.hpp"

namespace reckon::teledyne {

/// As much of a rotation matrix as this driver needs; drivers do without Eigen.
struct Rotation {
  /// Rz(yaw) Ry(pitch) Rx(roll).
  static Rotation from_rpy(double roll, double pitch, double yaw) {
    const double cr = std::cos(roll), sr = std::sin(roll);
    const double cp = std::cos(pitch), sp = std::sin(pitch);
    const double cy = std::cos(yaw), sy = std::sin(yaw);
    return {{Triple{cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr},
             Triple{sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr}, Triple{-sp, cp * sr, cp * cr}}};
  }

  [[nodiscard]] Triple rpy() const {
    return {std::atan2(rows[2][1], rows[2][2]), std::asin(std::clamp(-rows[2][0], -1.0, 1.0)),
            std::atan2(rows[1][0], rows[0][0])};
  }
  [[nodiscard]] Rotation inverse() const {
    Rotation result;
    for (std::size_t k = 0; k < 9; ++k) result.rows[k / 3][k % 3] = rows[k % 3][k / 3];
    return result;
  }
  Triple operator*(const Triple& v) const {
    Triple result{};
    for (std::size_t k = 0; k < 3; ++k) result[k] = rows[k][0] * v[0] + rows[k][1] * v[1] + rows[k][2] * v[2];
    return result;
  }
  Rotation operator*(const Rotation& right) const {
    const Rotation turned = right.inverse();
    return {{turned * rows[0], turned * rows[1], turned * rows[2]}};
  }

  std::array<Triple, 3> rows{};
};

}  // namespace reckon::teledyne
