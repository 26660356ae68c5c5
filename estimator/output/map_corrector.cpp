#include "estimator/output/map_corrector.hpp"

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Position and heading, in PoseEstimate::covariance.
constexpr std::array<int, 4> kPlaceErrors = {0, 1, 2, 5};

/// A covariance of position and heading, for a point that is rigidly this far on.
Eigen::Matrix4d carried_on(const Eigen::Matrix4d& covariance, const Vec3& travel_m) {
  Eigen::Matrix4d J = Eigen::Matrix4d::Identity();
  J.block<3, 1>(0, 3) = Vec3::UnitZ().cross(travel_m);
  return J * covariance * J.transpose();
}

}  // namespace

void MapCorrector::apply(PoseEstimate& estimate, const WorldFrame& frame) {
  if (!correction_) return;
  const bool holds = correction_->frame_moves == frame.move_count();
  count_jumps(estimate, holds ? correction_->T_map_filter : Pose());
  if (!holds) return;

  const Pose& T_map_filter = correction_->T_map_filter;
  const Mat3 R = T_map_filter.rotation.toRotationMatrix();
  const Vec3 travel_m = estimate.T_world_body.translation - correction_->position_m;
  // The map's uncertainty then, and what the filter's has grown by since.
  Eigen::Vector4d growth = -carried_on(correction_->filter_covariance, travel_m).diagonal();
  for (int k = 0; k < 4; ++k)
    growth[k] = std::max(0.0, growth[k] + estimate.covariance(kPlaceErrors[k], kPlaceErrors[k]));
  Eigen::Matrix4d place = carried_on(correction_->map_covariance, R * travel_m);
  place.topLeftCorner<3, 3>() += R * growth.head<3>().asDiagonal() * R.transpose();
  place(3, 3) += growth[3];

  const Eigen::Matrix2d tilt =
      R.topLeftCorner<2, 2>() * estimate.covariance.block<2, 2>(3, 3) * R.topLeftCorner<2, 2>().transpose();
  const Mat3 velocity = R * estimate.covariance.bottomRightCorner<3, 3>() * R.transpose();
  estimate.covariance.setZero();
  for (int k = 0; k < place.size(); ++k)
    estimate.covariance(kPlaceErrors[k % 4], kPlaceErrors[k / 4]) = place(k);
  estimate.covariance.block<2, 2>(3, 3) = tilt;
  estimate.covariance.bottomRightCorner<3, 3>() = velocity;

  estimate.T_world_body = T_map_filter * estimate.T_world_body;
  estimate.v_world = R * estimate.v_world;
  if (const auto& origin = frame.origin(); origin && estimate.geodetic) {
    estimate.geodetic = to_geodetic(*origin, estimate.T_world_body.translation.head<2>());
  }
  if (estimate.validity == Validity::valid || estimate.validity == Validity::position_uncertain) {
    const bool is_certain =
        estimate.position_sigma_m().head<2>().maxCoeff() <= settings_.max_position_sigma_m;
    estimate.validity = is_certain ? Validity::valid : Validity::position_uncertain;
  }
}

void MapCorrector::count_jumps(PoseEstimate& estimate, const Pose& T_map_filter) {
  const Pose last = std::exchange(last_T_map_filter_, T_map_filter);
  const Vec3 step_m =
      T_map_filter * estimate.T_world_body.translation - last * estimate.T_world_body.translation;
  const double step_rad = twist_about_down(T_map_filter.rotation * last.rotation.conjugate());
  if (step_m.norm() > settings_.jump_m || std::abs(step_rad) > settings_.jump_rad) {
    ++own_jumps_;
    filter_jumps_ = estimate.jump_count;
    jump_m_ = step_m;
    jump_rad_ = step_rad;
  }
  if (own_jumps_ > 0 && estimate.jump_count == filter_jumps_) {
    estimate.last_jump_m = jump_m_;
    estimate.last_jump_heading_rad = jump_rad_;
  } else {
    estimate.last_jump_m = T_map_filter.rotation * estimate.last_jump_m;
  }
  estimate.jump_count += own_jumps_;
}

}  // namespace reckon
