#include "estimator/surface/pose_fit.hpp"

#include <opencv2/core.hpp>

#include "estimator/geometry/rotation.hpp"

namespace reckon::surface {
namespace {

Pose frame_of_triangle(const Vec3& a, const Vec3& b, const Vec3& c) {
  Mat3 axes;
  axes.col(0) = (b - a).normalized();
  axes.col(2) = (b - a).cross(c - a).normalized();
  axes.col(1) = axes.col(2).cross(axes.col(0));
  return {Quat(axes).normalized(), (a + b + c) / 3};
}

}  // namespace

Pose pose_of_triangle(const SightingLists& lists, const std::array<Tie, 3>& ties) {
  const auto known = [&](int corner) { return lists.known[ties[corner].known].position_m; };
  const auto seen = [&](int corner) { return lists.seen[ties[corner].seen].position_m; };
  return frame_of_triangle(known(0), known(1), known(2)) *
         frame_of_triangle(seen(0), seen(1), seen(2)).inverse();
}

std::optional<RelativePose> refine_pose(const SightingLists& lists, std::span<const Tie> ties,
                                        const Pose& T_known_seen, double tolerance, int iterations) {
  using Matrix6 = Eigen::Matrix<double, 6, 6>;
  using Vector6 = Eigen::Matrix<double, 6, 1>;
  RelativePose fit{T_known_seen};
  Pose& pose = fit.T_a_b;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const Mat3 R = pose.rotation.toRotationMatrix();
    Matrix6 H = Matrix6::Zero();
    Vector6 pull = Vector6::Zero();
    for (const Tie& tie : ties) {
      const Residual residual =
          residual_of(lists.known[tie.known], lists.seen[tie.seen], R, pose.translation);
      const double weight = weight_of(residual.squared_miss(), tolerance);
      const Eigen::Matrix<double, 6, 3> weighted =
          residual.by_pose.transpose() * (weight * residual.information);
      H += weighted * residual.by_pose;
      pull += weighted * residual.miss;
    }
    bool is_fixed = false;
    fit.covariance = Matrix6(cv::Matx66d(H.data()).inv(cv::DECOMP_CHOLESKY, &is_fixed).val);
    const Vector6 step = fit.covariance * pull;
    if (!is_fixed || !std::isfinite(step.sum())) return std::nullopt;
    pose = {(exp_rotation(step.head<3>()) * pose.rotation).normalized(), pose.translation + step.tail<3>()};
    if (step.dot(pull) < 0.01) break;
  }
  return fit;
}

std::vector<double> squared_misses(const SightingLists& lists, std::span<const Tie> ties,
                                   const Pose& T_known_seen) {
  const Mat3 R = T_known_seen.rotation.toRotationMatrix();
  std::vector<double> misses;
  misses.reserve(ties.size());
  for (const Tie& tie : ties) {
    const Transfer transfer(lists.seen[tie.seen], R, T_known_seen.translation);
    misses.push_back(transfer.squared_miss(lists.known[tie.known]));
  }
  return misses;
}

}  // namespace reckon::surface
