#include "estimator/mapping/tie.hpp"

#include "estimator/geometry/relative_pose.hpp"
#include "estimator/mapping/anchoring.hpp"

namespace reckon {
namespace {

/// χ² with six degrees of freedom passes this once in a thousand times.
constexpr double kTieGate = 22.5;
/// As a multiple of every sigma.
constexpr double kTieSlack = 4;

}  // namespace

LocalMap Tie::local_map() const {
  LocalMap map{{patch, view}, {{true}, {true, pose.T_a_b}}, Matrix::Zero(12, 12), Vector::Zero(12)};
  map.information.bottomRightCorner<6, 6>() = inverse_positive(pose.covariance);
  return map;
}

Quadratic Tie::cost(const MapValues& values) const {
  return cost_of(local_map(), values);
}

bool Tie::fits(const Joint& joint) const {
  const Pose T_patch_view =
      joint.values.at(patch).T_world_item.inverse() * joint.values.at(view).T_world_item;
  const Mat6 whitening = whitening_of(relative_covariance(joint, patch, view) + pose.covariance);
  return whitening.lazyProduct(pose_error(pose.T_a_b, T_patch_view)).squaredNorm() <
         kTieGate * square(kTieSlack);
}

Mat6 relative_covariance(const Joint& joint, MapKey a, MapKey b) {
  const Matrix J = relative_pose_jacobian(joint.values.at(a).T_world_item, joint.values.at(b).T_world_item);
  return product(product(J, joint.part(std::array{a, b}).covariance), J.transpose());
}

}  // namespace reckon
