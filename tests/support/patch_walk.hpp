#pragma once

#include "support/sighted_dives.hpp"

namespace reckon::test {

/// The rig and ground of patch_survey.yaml, from corner to corner at a metre for each frame.
inline Scenario patch_walk(const std::vector<Vec2>& corners_m, std::uint64_t seed = 1) {
  Scenario scenario = scenario_named("patch_survey", seed);
  scenario.path.survey.reset();
  scenario.path.blend_s = 2;
  std::vector<Waypoint>& waypoints = scenario.path.waypoints;
  for (const Vec2& corner : corners_m) {
    const Vec3 place_m(corner.x(), corner.y(), 20);
    waypoints.push_back(
        {place_m, Vec3::Zero(), waypoints.empty() ? 0 : 2 + (place_m - waypoints.back().position_m).norm()});
  }
  return scenario;
}

}  // namespace reckon::test
