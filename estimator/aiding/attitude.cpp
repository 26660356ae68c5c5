#include "estimator/aiding/attitude.hpp"

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// The deviation is forgotten over this much turning, or over this much time.
constexpr double kDeviationMemoryRad = 3;
constexpr double kDeviationMemoryS = 1000;
constexpr double kTurnSmoothingS = 0.5;
/// Steel and motors disturb a compass more often than a gyro fails, so the gyro gets longer.
constexpr double kGyroPatienceFactor = 6;

Vec3 rate_world(const AidContext& context) {
  const NavState& state = context.filter.nav();
  return state.R_world_body * context.propagator.rate(state).rad_s;
}

}  // namespace

Observation observe_tilt(const Quat& R_world_sensor, const Quat& measured) {
  const Quat difference = measured * R_world_sensor.conjugate();
  Observation observation;
  observation.rows = 2;
  observation.residual.head<2>() =
      log_rotation(about_down(-twist_about_down(difference)) * difference).head<2>();
  observation.nav_jacobian.block<2, 2>(0, kAttitude).setIdentity();
  return observation;
}

Observation observe_heading(const Quat& R_world_sensor, const Quat& measured, double error_rad) {
  Observation observation;
  observation.rows = 1;
  observation.residual[0] = wrap_angle(twist_about_down(measured * R_world_sensor.conjugate()) - error_rad);
  observation.nav_jacobian(0, kHeading) = 1;
  return observation;
}

AttitudeAid::AttitudeAid(const Sensor& sensor, Filter& filter)
    : R_body_sensor_(sensor.T_body_sensor.rotation),
      sigma_rad_(sensor.sigma),
      deviation_sigma_rad_(sensor.deviation_sigma_rad),
      offset_index_(filter.add_parameter(sensor.heading_offset_sigma_rad)),
      deviation_index_(filter.add_parameter(sensor.deviation_sigma_rad)) {}

FusionReport AttitudeAid::fuse(const AttitudeSample& sample, const AidContext& context) {
  const Vec3 given = to_vec(sample.rpy_rad);
  const Vec3 rpy =
      given.hasNaN() ? given.array().isNaN().select(to_rpy(R_world_sensor(context.filter)), given) : given;

  FusionReport report;
  if (!std::isnan(given.x())) report = fuse_tilt(rpy, context);
  if (std::isnan(given.z())) return report;

  const FusionReport heading = fuse_heading(from_rpy(rpy), context);
  report.size = 3;
  report.innovation[2] = heading.innovation[0];
  report.innovation_sigma[2] = heading.innovation_sigma[0];
  report.outcome = std::max(report.outcome, heading.outcome);
  report.recovered = report.recovered || heading.recovered;
  report.test_ratio = std::max(report.test_ratio, heading.test_ratio);
  report.noise_factor = std::max(report.noise_factor, heading.noise_factor);
  if (report.outcome == Outcome::used) heading_used_ns_ = context.time_ns;
  return report;
}

FusionReport AttitudeAid::fuse_tilt(const Vec3& rpy_rad, const AidContext& context) {
  Filter& filter = context.filter;
  const Quat estimated = R_world_sensor(filter);
  const Quat measured = from_rpy(rpy_rad);
  Observation observation = observe_tilt(estimated, measured);
  const double yaw_in_world = rpy_rad.z() - twist_about_down(measured * estimated.conjugate());
  observation.noise = rotated_variance(about_down(yaw_in_world), {sigma_rad_.x(), sigma_rad_.y(), 0});

  const Verdict verdict = tilt_gate_.judge(context.time_ns, observation, filter.covariance(),
                                           context.policy.with_rate(rate_world(context).head<2>().norm()));
  if (verdict.report.recovered) {
    const double error_rad = observation.residual.norm();
    for (int axis = 0; axis < 3; ++axis) {
      if (axis < 2) filter.doubt(kAttitude + axis, error_rad);
      if (verdict.relapse) filter.doubt(kGyroBias + axis, 0.1 * error_rad / std::max(verdict.dispute_s, 1.0));
    }
  }
  if (verdict.report.outcome == Outcome::used) filter.update(observation);
  return verdict.report;
}

FusionReport AttitudeAid::fuse_heading(const Quat& measured, const AidContext& context) {
  Filter& filter = context.filter;
  const auto observe = [&] {
    const double error_rad = filter.parameter(offset_index_) + filter.parameter(deviation_index_) -
                             context.frame.earth().true_north_rad(filter.nav().p_world);
    return observe_heading(R_world_sensor(filter), measured, error_rad);
  };
  if (!context.frame.has_heading()) context.frame.tie_heading(filter, observe().residual[0], kPi);
  fade_deviation(context);

  Observation observation = observe();
  observation.noise(0, 0) = square(sigma_rad_.z());
  observation.depends_on(offset_index_, Vec3::UnitX());
  observation.depends_on(deviation_index_, Vec3::UnitX());

  GatePolicy policy = context.policy.with_rate(std::abs(rate_world(context).z()));
  if (context.propagator.senses_turns() && !context.shaken) policy.patience_s *= kGyroPatienceFactor;
  const Verdict verdict = heading_gate_.judge(context.time_ns, observation, filter.covariance(), policy);
  if (verdict.report.recovered) {
    const double error_rad = std::abs(observation.residual[0]);
    const double drift_m = error_rad * filter.nav().v_world.norm() * verdict.dispute_s;
    filter.doubt_heading(filter.nav().p_world, 3 * error_rad);
    for (int axis = 0; axis < 3; ++axis) {
      if (axis < 2) filter.doubt_place(axis, drift_m);
      if (verdict.relapse) filter.doubt(kGyroBias + axis, 0.1 * error_rad / std::max(verdict.dispute_s, 1.0));
    }
  }
  if (verdict.report.outcome == Outcome::used) filter.update(observation);
  return verdict.report;
}

void AttitudeAid::fade_deviation(const AidContext& context) {
  const TimeNs last_ns = std::exchange(faded_ns_, context.time_ns);
  if (last_ns == kNever) return;
  const double dt_s = to_seconds(context.time_ns - last_ns);
  // Smoothed, or the gyro's noise would pass for turning.
  turn_rate_rad_s_ += std::min(1.0, dt_s / kTurnSmoothingS) * (rate_world(context).z() - turn_rate_rad_s_);
  const double fading_hz = std::abs(turn_rate_rad_s_) / kDeviationMemoryRad + 1 / kDeviationMemoryS;
  context.filter.fade(deviation_index_, std::exp(-fading_hz * dt_s), deviation_sigma_rad_);
}

}  // namespace reckon
