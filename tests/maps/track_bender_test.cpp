#include "estimator/mapping/track_bender.hpp"

#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "support/dives.hpp"

namespace reckon::test {
namespace {

const Vec3 kBentPoint(0.5, -0.2, 0.3);

/// North at 1 m/s and rolled, with a halt from 40 to 60 s.
Pose unbent_at(double time_s) {
  return {from_rpy({0.3, 0, 0}), {time_s - std::clamp(time_s - 40, 0.0, 20.0), 0, 10}};
}

Atlas::Station station_at(double time_s, const Pose& T_map_filter) {
  return {to_ns(time_s), T_map_filter * unbent_at(time_s) * Pose{Quat::Identity(), kBentPoint}};
}

/// Ten poses a second, for 100 s.
std::vector<Pose> bent_through(const std::vector<Atlas::Station>& stations) {
  std::vector<Pose> bent;
  MemorySpool spool;
  TrackBender bender(stations, kBentPoint, spool, [&bent](const StampedPose& pose) {
    CHECK(pose.time_ns == std::ssize(bent) * 100'000'000);
    bent.push_back(pose.T_world_body);
  });
  for (TimeNs k = 0; k <= 1000; ++k) bender.add({k * 100'000'000, unbent_at(k / 10.0)});
  bender.finish();
  REQUIRE(bent.size() == 1001);
  return bent;
}

double pose_gap(const Pose& a, const Pose& b) {
  return (a.translation - b.translation).norm() + a.rotation.angularDistance(b.rotation);
}

}  // namespace

TEST_CASE("a bent track passes through each station and has no step") {
  // The turns straddle half a turn, and two stations lie within the halt.
  const std::vector<std::pair<int, Pose>> moves = {{10, {about_down(3.12), {100, 5, 1}}},
                                                   {45, {about_down(-3.1), {102, 3, 0}}},
                                                   {55, {about_down(-3.1), {103, 3, 0}}},
                                                   {90, {about_down(3.1), {99, 4, 2}}}};
  std::vector<Atlas::Station> stations;
  stations.reserve(moves.size());
  for (const auto& [time_s, move] : moves) stations.push_back(station_at(time_s, move));
  const std::vector<Pose> bent = bent_through(stations);
  for (const auto& [time_s, move] : moves)
    CHECK(pose_gap(bent[10L * time_s], move * unbent_at(time_s)) < 1e-9);
  CHECK(pose_gap(bent.front(), moves.front().second * unbent_at(0)) < 1e-9);
  CHECK(pose_gap(bent.back(), moves.back().second * unbent_at(100)) < 1e-9);
  for (std::size_t k = 1; k < bent.size(); ++k) CHECK(pose_gap(bent[k], bent[k - 1]) < 0.15);
}

TEST_CASE("a track is bent by distance and not by time") {
  // Both stations lie just beyond the poses.
  const std::vector<Pose> bent =
      bent_through({station_at(-0.05, {}), station_at(100.05, {Quat::Identity(), {0, 8, 0}})});
  CHECK(std::abs(bent[200].translation.y() - 2) < 0.01);
  CHECK(std::abs(bent[600].translation.y() - bent[400].translation.y()) < 0.01);
  CHECK(std::abs(bent.back().translation.x() - 80) < 1e-9);
}

TEST_CASE("with no station a track stays as it is") {
  CHECK(bent_through({})[777].translation == unbent_at(77.7).translation);
}

}  // namespace reckon::test
