#include "estimator/aiding/dvl.hpp"

#include <utility>

#include "estimator/aiding/doubt.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// A DVL averages over its pings, and its stamp may be off by as much.
constexpr double kManoeuvreMemoryS = 2;

}  // namespace

Observation observe_velocity(const NavState& state, const BodyRate& rate, const Pose& T_point_dvl,
                             double scale_error, int scale_index, const Vec3& measured_m_s) {
  const Mat3 R_dvl_body = T_point_dvl.rotation.conjugate().toRotationMatrix();
  const Mat3 R_dvl_world = R_dvl_body * state.R_world_body.conjugate().toRotationMatrix();
  const Vec3 v_level(state.v_world.x(), state.v_world.y(), 0);
  const Vec3 v_scaled = state.v_world + scale_error * v_level;
  const Mat3 per_rate = -R_dvl_body * skew(T_point_dvl.translation);

  Observation observation;
  observation.in_body_frame = true;
  observation.residual = measured_m_s - R_dvl_world * v_scaled - per_rate * rate.rad_s;
  observation.noise = per_rate * rate.noise * per_rate.transpose();
  observation.nav_jacobian.middleCols<3>(kAttitude) = R_dvl_world * skew(v_scaled);
  observation.nav_jacobian.middleCols<3>(kVelocity) =
      R_dvl_world * Vec3(1 + scale_error, 1 + scale_error, 1).asDiagonal();
  observation.nav_jacobian.middleCols<3>(kGyroBias) = rate.per_bias * per_rate;
  observation.depends_on(scale_index, R_dvl_world * v_level);
  return observation;
}

DvlAid::DvlAid(const Sensor& sensor, const Vec3& tracked_point, Filter& filter)
    : T_point_dvl_{sensor.T_body_sensor.rotation, sensor.T_body_sensor.translation - tracked_point},
      sigma_m_s_(sensor.sigma),
      scale_sigma_(sensor.scale_sigma),
      scale_index_(filter.add_parameter(sensor.scale_sigma)) {
  for (int k = 1; k < parameter_count(sensor); ++k) filter.add_parameter(sensor.bias_sigma_m_s);
  if (parameter_count(sensor) > 1) bias_index_ = scale_index_ + 1;
}

FusionReport DvlAid::fuse(const DvlSample& sample, const AidContext& context) {
  Filter& filter = context.filter;
  const Vec3 measured_m_s = to_vec(sample.velocity_m_s);
  const auto observe = [&] {
    Observation seen = observe_velocity(filter.nav(), context.propagator.rate(filter.nav()), T_point_dvl_,
                                        filter.parameter(scale_index_), scale_index_, measured_m_s);
    for (int axis = 0; bias_index_ && axis < 3; ++axis) {
      seen.residual[axis] -= filter.parameter(*bias_index_ + axis);
      seen.depends_on(*bias_index_ + axis, Vec3::Unit(axis));
    }
    return seen;
  };
  Observation observation = observe();
  const Vec3 vertical_error_m_s =
      scale_sigma_ * filter.nav().v_world.z() * observation.nav_jacobian.col(kVelocity + 2);
  observation.noise += vertical_error_m_s * vertical_error_m_s.transpose();
  observation.noise.diagonal() += sigma_m_s_.cwiseAbs2();

  const double dt_s = last_ns_ == kNever ? 0 : to_seconds(context.time_ns - last_ns_);
  GatePolicy policy = context.policy;
  policy.slack = track_manoeuvre(context.time_ns, measured_m_s - observation.residual);
  const Verdict verdict = gate_.judge(context.time_ns, observation, filter.covariance(), policy);
  const Vec3 error_world = filter.nav().R_world_body * (T_point_dvl_.rotation * observation.residual);
  disputed_travel_m_ += std::min(dt_s, kManoeuvreMemoryS) * error_world;
  if (verdict.report.recovered) {
    // If the DVL is right now, it was right all along: the update then also takes back the false travel.
    NavVector shared = NavVector::Zero();
    shared.segment<6>(kVelocity) << error_world, disputed_travel_m_;
    filter.doubt_along(10 * shared);
    doubt_velocity(filter, error_world.norm(), verdict);
  }
  if (verdict.report.outcome == Outcome::used) {
    disputed_travel_m_.setZero();
    filter.know_velocity_through(scale_index_);
    filter.update(observation);
  }
  last_estimate_m_s_ = measured_m_s - observe().residual;
  return verdict.report;
}

double DvlAid::track_manoeuvre(TimeNs time_ns, const Vec3& expected_m_s) {
  const TimeNs last_ns = std::exchange(last_ns_, time_ns);
  if (last_ns == kNever) return 0;
  const double dt_s = to_seconds(time_ns - last_ns);
  const double kept_share = std::exp(-dt_s / kManoeuvreMemoryS);
  const double recent_share = std::min(1.0, kManoeuvreMemoryS / dt_s);
  recent_change_m_s_ = kept_share * recent_change_m_s_ + recent_share * (expected_m_s - last_estimate_m_s_);
  manoeuvre_m_s_ = std::max(kept_share * manoeuvre_m_s_, recent_change_m_s_.norm());
  return manoeuvre_m_s_;
}

}  // namespace reckon
