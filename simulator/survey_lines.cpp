#include "simulator/survey_lines.hpp"

#include "simulator/dice.hpp"

namespace reckon {
namespace {

/// The last stretch, back beside the first line: at most this long, and this share of the whole way.
constexpr double kLongestRepeatM = 150;
constexpr double kRepeatShare = 0.1;
constexpr double kShortestLegS = 0.01;

/// The ends of lines without end. Each pattern begins in the corner where the last one ended.
class Mower {
 public:
  explicit Mower(const SurveyPlan& plan) : plan_(plan) {}

  Vec2 next_corner() {
    const int across = 1 - along_;
    const Vec2& size_m = plan_.area.size_m;
    const int lines = std::max(1, static_cast<int>(std::lround(size_m[across] / plan_.line_spacing_m)));
    const int line = ends_ / 2;
    if (ends_ % 2 == 1) side_[along_] *= -1;
    Vec2 corner_m;
    corner_m[along_] = side_[along_] * size_m[along_] / 2;
    corner_m[across] = side_[across] * size_m[across] * (0.5 - (line + 0.5) / lines) +
                       dice_.between(-plan_.wander_m, plan_.wander_m);
    if (++ends_ == 2 * lines) {
      side_[across] *= -1;
      along_ = across;
      ends_ = 0;
    }
    return plan_.area.centre_m + corner_m;
  }

 private:
  const SurveyPlan& plan_;
  Dice dice_{1};
  int along_ = 0;
  int ends_ = 0;
  Vec2 side_{-1, -1};
};

/// The point of a leg at which turning for home makes the way from the leg's start `left_m` long. It is
/// where the leg leaves the ellipse whose foci are that start and home.
Vec2 turning_point(const Vec2& from, const Vec2& to, const Vec2& home, double left_m) {
  const Vec2 direction = (to - from).normalized();
  const double slack_m = left_m - direction.dot(home - from);
  if (slack_m < 1e-9) return from;
  return from + direction * (square(left_m) - (home - from).squaredNorm()) / (2 * slack_m);
}

}  // namespace

std::vector<Waypoint> survey_waypoints(const SurveyPlan& plan) {
  Mower mower(plan);
  Vec2 at = mower.next_corner();
  Vec2 next = mower.next_corner();
  std::vector<Waypoint> waypoints{{Vec3(at.x(), at.y(), plan.depth_m)}};
  const auto fly_to = [&](const Vec2& place) {
    const double travel_s = (place - at).norm() / plan.speed_m_s;
    if (travel_s < kShortestLegS) return;
    waypoints.push_back({Vec3(place.x(), place.y(), plan.depth_m), std::nullopt, travel_s});
    at = place;
  };

  const double whole_m = plan.speed_m_s * plan.duration_s;
  const double repeat_m = std::min({kLongestRepeatM, kRepeatShare * whole_m, (next - at).norm()});
  const Vec2 repeat = repeat_m * (next - at).normalized();
  const Vec2 home = at + repeat + Vec2(0, std::min(plan.wander_m, repeat_m));
  double left_m = whole_m - repeat_m;
  for (; (next - at).norm() + (home - next).norm() <= left_m; next = mower.next_corner()) {
    left_m -= (next - at).norm();
    fly_to(next);
  }
  fly_to(turning_point(at, next, home, left_m));
  fly_to(home);
  fly_to(home - repeat);
  return waypoints;
}

}  // namespace reckon
