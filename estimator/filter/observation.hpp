#pragma once

#include <array>

#include "estimator/filter/state.hpp"

namespace reckon {

/// A measurement of up to three numbers, linearised. Rows beyond `rows` stay zero in the residual and the
/// Jacobians, so all the algebra has a fixed size and allocates nothing.
struct Observation {
  static constexpr int kMaxExtraStates = 6;

  /// Its dependence on one state beyond navigation: a sensor's error, or part of a keyframe or landmark.
  struct ExtraColumn {
    int index = 0;
    Vec3 jacobian = Vec3::Zero();
  };

  int rows = 3;
  Vec3 residual = Vec3::Zero();  ///< measured less predicted
  Mat3 noise = Mat3::Zero();
  Eigen::Matrix<double, 3, kNavSize> nav_jacobian = Eigen::Matrix<double, 3, kNavSize>::Zero();
  std::array<ExtraColumn, kMaxExtraStates> extra;
  int extra_count = 0;
  /// It is made along the body's axes, like a DVL's, and so is blind to any turn of the whole world.
  bool in_body_frame = false;

  void depends_on(int index, const Vec3& jacobian) { extra.at(extra_count++) = {index, jacobian}; }
};

/// A measurement of any size along the body's axes, linearised, with independent noise of unit variance.
class LinearRows {
 public:
  virtual ~LinearRows() = default;
  [[nodiscard]] virtual int count() const = 0;
  /// Sets a row's derivative by each of the filter's errors, which comes zeroed, and returns its residual.
  [[nodiscard]] virtual double fill(int row, Eigen::Ref<Eigen::VectorXd> jacobian) const = 0;
};

}  // namespace reckon
