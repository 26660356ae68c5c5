#include "estimator/output/body_estimate.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// A rejected DVL is an outlier for this long, and after that a sign that the estimate may be wrong.
constexpr double kToleratedDisputeS = 2;
/// Where a vehicle may be, about its origin, before its first fix.
constexpr double kUnfixedSigmaM = 1000;

Validity judge_validity(const Navigator& navigator, const PoseEstimate& estimate, const Settings& settings) {
  if (to_seconds(estimate.time_ns - navigator.last_aided_ns()) > settings.max_unaided_s)
    return Validity::unaided;
  if (navigator.velocity_dispute_s() > kToleratedDisputeS || navigator.disputes_vision())
    return Validity::disputed;
  if (!estimate.has_scale) return Validity::no_scale;

  const double variance = navigator.filter().body_velocity_variance();
  // Written so that NaN is invalid.
  if (!(variance <= square(settings.max_velocity_sigma_m_s))) return Validity::velocity_uncertain;
  if (!(estimate.position_sigma_m().head<2>().maxCoeff() <= settings.max_position_sigma_m)) {
    return Validity::position_uncertain;
  }
  return Validity::valid;
}

/// The filter's covariance is within its own frame. This adds the doubt about the frame itself, where
/// fixes show that the user means it to be the Earth's.
void add_frame_doubt(const WorldFrame& frame, bool awaits_fix, PoseEstimate& estimate) {
  auto variance = estimate.covariance.diagonal();
  if (awaits_fix) variance.head<2>().array() += square(kUnfixedSigmaM);
  if (frame.has_position() && !frame.has_heading()) {
    variance.head<2>().array() +=
        (estimate.T_world_body.translation.head<2>() - frame.tied_at_m()).squaredNorm();
    variance[5] += square(kPi) / 3;
    variance.segment<2>(6).array() += estimate.v_world.head<2>().squaredNorm();
  }
}

}  // namespace

Eigen::Matrix<double, 9, 12> body_jacobian(const NavState& state, const BodyRate& rate,
                                           const Vec3& tracked_point) {
  const Mat3 R = state.R_world_body.toRotationMatrix();
  Eigen::Matrix<double, 9, 12> J = Eigen::Matrix<double, 9, 12>::Zero();
  J.block<3, 3>(0, kPosition).setIdentity();
  J.block<3, 3>(0, kAttitude) = skew(R * tracked_point);
  J.block<3, 3>(3, kAttitude).setIdentity();
  J.block<3, 3>(6, kVelocity).setIdentity();
  J.block<3, 3>(6, kAttitude) = skew(R * rate.rad_s.cross(tracked_point));
  J.block<3, 3>(6, kGyroBias) = rate.per_bias * R * skew(tracked_point);
  return J;
}

PoseEstimate body_estimate(const Navigator& navigator, const Rig& rig, const Settings& settings) {
  const NavState& state = navigator.filter().nav();
  const BodyRate rate = navigator.propagator().rate(state);
  const WorldFrame& frame = navigator.frame();
  const Vec3 point = rig.tracked_point();

  PoseEstimate estimate;
  estimate.time_ns = navigator.time_ns();
  estimate.T_world_body = body_pose(state, point);
  estimate.rate_body = rate.rad_s;
  estimate.v_world = state.v_world - state.R_world_body * rate.rad_s.cross(point);
  estimate.v_body = state.R_world_body.conjugate() * estimate.v_world;
  estimate.heading_is_true = frame.has_heading();
  estimate.has_scale = navigator.has_scale();

  const auto J = body_jacobian(state, rate, point);
  const Eigen::Matrix<double, 9, 12> JP =
      J.lazyProduct(navigator.filter().covariance().matrix().topLeftCorner<12, 12>());
  estimate.covariance = JP.lazyProduct(J.transpose());
  const Mat3 per_rate = state.R_world_body * skew(point);
  estimate.covariance.bottomRightCorner<3, 3>() += per_rate * rate.noise * per_rate.transpose();
  estimate.covariance.diagonal() = estimate.covariance.diagonal().cwiseMax(0);
  estimate.validity = judge_validity(navigator, estimate, settings);

  const bool awaits_fix = frame.origin() && !frame.has_position() && rig.has(SensorType::fix);
  add_frame_doubt(frame, awaits_fix, estimate);
  if (const auto& origin = frame.origin(); origin && !awaits_fix) {
    estimate.geodetic = to_geodetic(*origin, estimate.T_world_body.translation.head<2>());
  }
  return estimate;
}

}  // namespace reckon
