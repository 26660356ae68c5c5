#include "estimator/aiding/fix.hpp"

#include "estimator/aiding/doubt.hpp"
#include "estimator/aiding/point_position.hpp"

namespace reckon {
namespace {

constexpr double kLeastFixSigmaM = 1e-3;
constexpr double kUnknownSpeedMS = 2;

void doubt_position(Filter& filter, double error_m, const Verdict& verdict) {
  for (int axis = 0; axis < 2; ++axis) filter.doubt_place(axis, 10 * error_m);
  if (!verdict.relapse) return;
  doubt_velocity(filter, std::min(error_m / std::max(verdict.dispute_s, 1.0), kUnknownSpeedMS), verdict);
  filter.doubt_heading(filter.nav().p_world, 0.3);
}

}  // namespace

FusionReport FixAid::fuse(const FixSample& sample, const AidContext& context) {
  Filter& filter = context.filter;
  WorldFrame& frame = context.frame;
  const Geodetic place{sample.latitude_deg, sample.longitude_deg};
  const double sigma_m = std::max(sample.sigma_m, kLeastFixSigmaM);

  const bool moves_frame = frame.may_move_on(SensorType::fix);
  const Geodetic origin = frame.origin().value_or(to_geodetic(place, -antenna_position(filter)));
  frame.adopt_origin(origin);
  const Vec2 fix_m = to_north_east(origin, place);
  if (moves_frame && !tie_frame(fix_m, sigma_m, context)) {
    return {.outcome = Outcome::rejected};
  }

  Observation observation =
      observe_position(filter.nav(), lever_arm_, 0, 2, {fix_m.x(), fix_m.y(), 0}, sigma_m);
  const Verdict verdict = gate_.judge(context.time_ns, observation, filter.covariance(), context.policy);
  if (verdict.report.recovered) doubt_position(filter, observation.residual.norm(), verdict);
  if (verdict.report.outcome == Outcome::used) filter.update(observation);
  return verdict.report;
}

Vec2 FixAid::antenna_position(const Filter& filter) const {
  return (filter.nav().p_world + filter.nav().R_world_body * lever_arm_).head<2>();
}

bool FixAid::tie_frame(const Vec2& fix_m, double sigma_m, const AidContext& context) {
  Filter& filter = context.filter;
  WorldFrame& frame = context.frame;
  if (!frame.has_heading() && !has_odometry_ && !has_imu_) {
    frame.tie_heading(filter, 0, kPi);  // Nothing then depends on it.
  } else if (!frame.has_heading() && !has_odometry_ && !context.sees) {
    const Vec2 nose = (filter.nav().R_world_body * Vec3::UnitX()).head<2>();
    if (const auto found = course_aligner_.add(context.time_ns, nose, fix_m, sigma_m)) {
      frame.tie_heading(filter, found->turn_rad, found->sigma_rad);
      for (int axis = 0; axis < 2; ++axis) filter.doubt(kVelocity + axis, kUnknownSpeedMS);
    }
  } else if (!frame.has_heading()) {
    const Vec2 reckoned_m = antenna_position(filter) - frame.shifted_m();
    if (!aligner_.add(reckoned_m - reckoned_at_fix_m_, fix_m, sigma_m)) return false;
    reckoned_at_fix_m_ = reckoned_m;
    if (const auto found = aligner_.alignment()) frame.tie_heading(filter, found->turn_rad, found->sigma_rad);
  }
  frame.tie_position(filter, fix_m - antenna_position(filter), sigma_m);
  return true;
}

}  // namespace reckon
