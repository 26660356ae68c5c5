#pragma once

#include "estimator/tracked_frame.hpp"

namespace reckon {

using Vec6 = Eigen::Matrix<double, 6, 1>;
using Mat6 = Eigen::Matrix<double, 6, 6>;

/// The turn and the shift that take `from` to `pose`.
[[nodiscard]] Vec6 pose_error(const Pose& pose, const Pose& from);

/// The derivative of T_a_b's errors by those of T_world_a, and then by those of T_world_b.
[[nodiscard]] Eigen::Matrix<double, 6, 12> relative_pose_jacobian(const Pose& T_world_a,
                                                                  const Pose& T_world_b);

/// The W that gives errors of this covariance unit variance: Wᵀ W is its inverse.
[[nodiscard]] Mat6 whitening_of(const Mat6& covariance);

}  // namespace reckon
