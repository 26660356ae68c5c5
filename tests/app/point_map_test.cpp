#include "app/replay/point_map.hpp"

#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "support/dives.hpp"

namespace reckon::test {
namespace {

constexpr TimeNs kMapStartNs = 1'700'000'000'123'456'789;

/// North at 0.5 m/s, weaving.
Pose weaving_pose(double time_s) {
  return {about_down(0.3 * std::sin(time_s)), {0.5 * time_s, 0.4 * std::sin(0.7 * time_s), 10}};
}

std::vector<WorldPoint> placed_points(PointMap& map, double duration_s) {
  map.flush_beams();
  for (int k = 0; k <= 100 * duration_s; ++k)
    map.add_pose({kMapStartNs + to_ns(0.01 * k), weaving_pose(0.01 * k)});
  std::vector<WorldPoint> points;
  map.for_each([&points](const WorldPoint& point) { points.push_back(point); });
  return points;
}

}  // namespace

TEST_CASE("a wall swept over 20 s is straight in the map and lone echoes stay out") {
  const Pose T_body_sonar{about_down(2), {0.5, -0.2, 0.1}};
  const Rig rig{{{.type = SensorType::profiler, .T_body_sensor = T_body_sonar, .sigma = {0, 0.02, 0}}}};
  MemorySpool points;
  MemorySpool poses;
  PointMap map(rig, points, poses);
  std::size_t true_echoes = 0;
  for (int k = 0; k < 150; ++k) {
    const double time_s = 0.1333 * k;
    const double angle_rad = 0.016 * k - 1.6;
    const Pose T_world_sonar = weaving_pose(time_s) * T_body_sonar;
    const Vec3 ray = T_world_sonar.rotation * Vec3(std::cos(angle_rad), std::sin(angle_rad), 0);
    const double range_m = (6 - T_world_sonar.translation.y()) / ray.y();
    const double factor = k % 10 == 3 ? 0.6 : k % 20 == 7 ? 1.4 : k % 20 == 18 ? NAN : 1;
    true_echoes += factor == 1 ? 1 : 0;
    map.add_beam({kMapStartNs + to_ns(time_s), 0, ProfilerSample{angle_rad, factor * range_m}});
  }
  const std::vector<WorldPoint> wall = placed_points(map, 20);
  CHECK(wall.size() >= true_echoes - 3);
  for (const WorldPoint& point : wall) REQUIRE(std::abs(point.position_m.y() - 6) < 0.001);
}

TEST_CASE("a camera's points are placed by the pose of their own time in any order") {
  const Pose T_body_camera{from_rpy({1, 0.5, -2}), {0.3, 0, 0.2}};
  const Rig rig{{{.type = SensorType::camera, .T_body_sensor = T_body_camera}}};
  MemorySpool points;
  MemorySpool poses;
  PointMap map(rig, points, poses);
  const Vec3 rock(20, 3, 12);
  for (const double time_s : {-1.0, 390.005, 0.0, 200.503, 400.0, 3.001, 401.0})
    map.add_point(
        {kMapStartNs + to_ns(time_s), (weaving_pose(time_s) * T_body_camera).inverse() * rock, {1, 2, 255}});
  const std::vector<WorldPoint> placed = placed_points(map, 400);
  CHECK(placed.size() == 5);
  for (const WorldPoint& point : placed) {
    CHECK((point.position_m - rock).norm() < 0.002);
    CHECK((point.colour == Colour{1, 2, 255} && point.source == PointSource::camera));
  }
}

}  // namespace reckon::test
