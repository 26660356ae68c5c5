#include "estimator/window/bridge_factor.hpp"

#include "estimator/geometry/relative_pose.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {

void append_bridge(WindowFactor& factor, TimeNs time_ns, const Pose& T_keyframe_earlier,
                   const RelativePose& motion) {
  const int keyframe = factor.count - 1;
  const Pose& T_oldest_keyframe = factor.frames[keyframe].T_oldest_camera;
  const Pose T_oldest_earlier = T_oldest_keyframe * T_keyframe_earlier;
  const Pose T_oldest_new = T_oldest_earlier * motion.T_a_b;
  factor.frames[factor.count++] = {time_ns, T_oldest_new};

  // The earlier frame moves with the keyframe, so it only lends its axes.
  const Eigen::Matrix<double, 6, 12> rows =
      whitening_of(motion.covariance)
          .lazyProduct(relative_pose_jacobian({T_oldest_earlier.rotation, T_oldest_keyframe.translation},
                                              T_oldest_new));
  const int first = window_error_index(keyframe + 1);
  factor.root.block(first, 0, 6, factor.rows).setZero();
  factor.root.block(0, factor.rows, first, 6).setZero();
  if (keyframe > 0) factor.root.block<6, 6>(first - 6, factor.rows) = rows.leftCols<6>().transpose();
  factor.root.block<6, 6>(first, factor.rows) = rows.rightCols<6>().transpose();
  factor.residual.segment<6>(factor.rows).setZero();
  factor.rows += 6;
}

}  // namespace reckon
