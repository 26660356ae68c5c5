#include "simulator/path.hpp"

#include <algorithm>

#include "estimator/geometry/rotation.hpp"
#include "simulator/survey_lines.hpp"

namespace reckon {
namespace {

constexpr double kDifferenceS = 2e-3;

/// Nose along the leg. A leg that is mostly vertical is flown level, on the heading that the vehicle had.
Vec3 attitude_along(const Vec3& leg_m, const Vec3& before_rad) {
  const double level_m = leg_m.head<2>().norm();
  if (level_m <= std::abs(leg_m.z())) return {0, 0, before_rad.z()};
  return {0, std::atan2(-leg_m.z(), level_m), std::atan2(leg_m.y(), leg_m.x())};
}

/// What smoothing with a raised cosine of width 2 adds to the ramp max(x, 0).
double corner_rounding(double x) {
  const double inside = 1 - std::abs(x);
  return inside <= 0 ? 0 : square(inside) / 4 - (1 - std::cos(kPi * inside)) / (2 * square(kPi));
}

}  // namespace

Path::Path(const PathPlan& plan)
    : blend_s_(plan.blend_s), sway_rad_(plan.sway_rad), sway_period_s_(plan.sway_period_s) {
  const std::vector<Waypoint> waypoints =
      plan.survey && plan.waypoints.empty() ? survey_waypoints(*plan.survey) : plan.waypoints;
  double time_s = 0;
  for (std::size_t k = 0; k < waypoints.size(); ++k) {
    const Waypoint& waypoint = waypoints[k];
    if (k > 0) {
      const Waypoint& from = waypoints[k - 1];
      const Vec3 along =
          attitude_along(waypoint.position_m - from.position_m,
                         attitude_.knots.empty() ? Vec3::Zero() : attitude_.knots.back().value);
      const double turn_s = std::min(blend_s_, waypoint.travel_s) / 3;
      if (!waypoint.rpy_rad) {
        if (attitude_.knots.empty()) add_attitude(0, along);
        add_attitude(time_s + turn_s, along);
        add_attitude(time_s + waypoint.travel_s - turn_s, along);
      } else if (attitude_.knots.empty()) {
        add_attitude(0, along);
      }
      time_s += waypoint.travel_s;
    }
    position_.knots.push_back({time_s, waypoint.position_m});
    if (waypoint.rpy_rad) add_attitude(time_s, *waypoint.rpy_rad);
    if (waypoint.hold_s > 0) {
      time_s += waypoint.hold_s;
      position_.knots.push_back({time_s, waypoint.position_m});
      if (!attitude_.knots.empty()) add_attitude(time_s, attitude_.knots.back().value);
    }
  }
  if (attitude_.knots.empty()) add_attitude(0, Vec3::Zero());
  if (attitude_.knots.back().time_s < time_s) add_attitude(time_s, attitude_.knots.back().value);
  position_.index();
  attitude_.index();
}

void Path::Curve::index() {
  const double end_s = knots.back().time_s;
  stretches_per_s = end_s > 0 ? static_cast<double>(knots.size()) / end_s : 0;
  // Each corner is put in its stretch by the same product that looks it up, so rounding cannot part them.
  const std::ptrdiff_t last = std::ssize(knots) - 1;
  std::ptrdiff_t corner = 1;
  for (std::size_t stretch = 0; stretch < knots.size(); ++stretch) {
    while (corner < last && knots[corner].time_s * stretches_per_s < static_cast<double>(stretch)) ++corner;
    corners.push_back(corner);
  }
  corners.push_back(last);
}

std::vector<Path::Knot>::const_iterator Path::Curve::corner_after(double time_s) const {
  const auto stretch = static_cast<std::size_t>(
      std::clamp(time_s * stretches_per_s, 0.0, static_cast<double>(knots.size() - 1)));
  return std::ranges::upper_bound(knots.begin() + corners[stretch], knots.begin() + corners[stretch + 1],
                                  time_s, {}, &Knot::time_s);
}

void Path::add_attitude(double time_s, Vec3 rpy_rad) {
  if (!attitude_.knots.empty()) {
    // Each angle goes the short way round.
    const Vec3& last = attitude_.knots.back().value;
    rpy_rad = last + (rpy_rad - last).unaryExpr(&wrap_angle);
  }
  attitude_.knots.push_back({time_s, rpy_rad});
}

Vec3 Path::rounded(const Curve& curve, double time_s) const {
  const auto slope_after = [](auto knot) -> Vec3 {
    return (knot[1].value - knot->value) / (knot[1].time_s - knot->time_s);
  };
  // The first and last legs run on beyond the ends, so a dive can begin and end under way.
  const auto leg = curve.corner_after(time_s) - 1;
  Vec3 value = leg->value + (time_s - leg->time_s) * slope_after(leg);
  const double half_s = blend_s_ / 2;
  const auto end = curve.corner_after(time_s + half_s);
  for (auto corner = curve.corner_after(time_s - half_s); corner != end; ++corner) {
    value += half_s * corner_rounding((time_s - corner->time_s) / half_s) *
             (slope_after(corner) - slope_after(corner - 1));
  }
  return value;
}

Pose Path::T_world_body(double time_s) const {
  // Periods in no simple ratio, so that the three axes do not move as one.
  const double phase = 2 * kPi * time_s / sway_period_s_;
  const Vec3 sway =
      sway_rad_.cwiseProduct(Vec3(std::sin(phase), std::sin(0.77 * phase), std::sin(0.53 * phase)));
  return {from_rpy(rounded(attitude_, time_s)) * exp_rotation(sway), rounded(position_, time_s)};
}

Kinematics Path::kinematics(double time_s, const Pose& T_body_frame) const {
  const Pose before = T_world_body(time_s - kDifferenceS) * T_body_frame;
  const Pose now = T_world_body(time_s) * T_body_frame;
  const Pose after = T_world_body(time_s + kDifferenceS) * T_body_frame;
  return {
      now, (after.translation - before.translation) / (2 * kDifferenceS),
      ((after.translation - now.translation) - (now.translation - before.translation)) / square(kDifferenceS),
      log_rotation(before.rotation.conjugate() * after.rotation) / (2 * kDifferenceS)};
}

}  // namespace reckon
