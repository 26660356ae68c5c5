#include "estimator/geometry/relative_pose.hpp"

#include "estimator/geometry/rotation.hpp"
#include "estimator/geometry/whitening.hpp"

namespace reckon {

Vec6 pose_error(const Pose& pose, const Pose& from) {
  Vec6 difference;
  difference << log_rotation(pose.rotation * from.rotation.conjugate()), pose.translation - from.translation;
  return difference;
}

Eigen::Matrix<double, 6, 12> relative_pose_jacobian(const Pose& T_world_a, const Pose& T_world_b) {
  const Mat3 R = T_world_a.rotation.conjugate().toRotationMatrix();
  Eigen::Matrix<double, 6, 12> J = Eigen::Matrix<double, 6, 12>::Zero();
  J.block<3, 3>(0, 0) = J.block<3, 3>(3, 3) = -R;
  J.block<3, 3>(0, 6) = J.block<3, 3>(3, 9) = R;
  J.block<3, 3>(3, 0) = R * skew(T_world_b.translation - T_world_a.translation);
  return J;
}

Mat6 whitening_of(const Mat6& covariance) {
  // The turn, and then what it leaves unexplained of the shift.
  const Mat3 turn = inverse_root_of(covariance.topLeftCorner<3, 3>());
  const Mat3 shared = covariance.bottomLeftCorner<3, 3>() * turn.transpose();
  const Mat3 shift = inverse_root_of(covariance.bottomRightCorner<3, 3>() - shared * shared.transpose());
  Mat6 whitening;
  whitening << turn, Mat3::Zero(), -shift * shared * turn, shift;
  return whitening;
}

}  // namespace reckon
