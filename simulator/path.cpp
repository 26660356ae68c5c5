#include "simulator/path.hpp"

#include <algorithm>

#include "estimator/geometry/rotation.hpp"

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
  double time_s = 0;
  for (std::size_t k = 0; k < plan.waypoints.size(); ++k) {
    const Waypoint& waypoint = plan.waypoints[k];
    if (k > 0) {
      const Waypoint& from = plan.waypoints[k - 1];
      const Vec3 along = attitude_along(waypoint.position_m - from.position_m,
                                        attitude_.empty() ? Vec3::Zero() : attitude_.back().value);
      const double turn_s = std::min(blend_s_, waypoint.travel_s) / 3;
      if (!waypoint.rpy_rad) {
        if (attitude_.empty()) add_attitude(0, along);
        add_attitude(time_s + turn_s, along);
        add_attitude(time_s + waypoint.travel_s - turn_s, along);
      } else if (attitude_.empty()) {
        add_attitude(0, along);
      }
      time_s += waypoint.travel_s;
    }
    position_.push_back({time_s, waypoint.position_m});
    if (waypoint.rpy_rad) add_attitude(time_s, *waypoint.rpy_rad);
    if (waypoint.hold_s > 0) {
      time_s += waypoint.hold_s;
      position_.push_back({time_s, waypoint.position_m});
      if (!attitude_.empty()) add_attitude(time_s, attitude_.back().value);
    }
  }
  if (attitude_.empty()) add_attitude(0, Vec3::Zero());
  if (attitude_.back().time_s < time_s) add_attitude(time_s, attitude_.back().value);
}

void Path::add_attitude(double time_s, Vec3 rpy_rad) {
  if (!attitude_.empty()) {
    // Each angle goes the short way round.
    const Vec3& last = attitude_.back().value;
    rpy_rad = last + (rpy_rad - last).unaryExpr(&wrap_angle);
  }
  attitude_.push_back({time_s, rpy_rad});
}

Vec3 Path::rounded(const std::vector<Knot>& knots, double time_s) const {
  const auto slope_after = [](auto knot) -> Vec3 {
    return (knot[1].value - knot->value) / (knot[1].time_s - knot->time_s);
  };
  // The first and last legs run on beyond the ends, so a dive can begin and end under way.
  const auto corner_after = [&](double t) {
    return std::ranges::upper_bound(knots.begin() + 1, knots.end() - 1, t, {}, &Knot::time_s);
  };
  const auto leg = corner_after(time_s) - 1;
  Vec3 value = leg->value + (time_s - leg->time_s) * slope_after(leg);
  const double half_s = blend_s_ / 2;
  const auto end = corner_after(time_s + half_s);
  for (auto corner = corner_after(time_s - half_s); corner != end; ++corner) {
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
