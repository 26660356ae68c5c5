#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "estimator/mapping/anchoring.hpp"
#include "estimator/mapping/global_level.hpp"
#include "support/sighted_dives.hpp"
#include "support/small_survey.hpp"

namespace reckon::test {
namespace {

Scenario named_survey(double duration_s) {
  Scenario scenario = small_survey(duration_s);
  SightingPlan& sightings = scenario.faults_of("landmarks0").sightings;
  sightings.abeam = false;
  sightings.identities = true;
  sightings.false_share = sightings.miss_probability = 0;
  scenario.objects.per_hectare = 15;
  return scenario;
}

/// The largest distance of a landmark from the nearest true object, in its own sigmas. Two false sightings do
/// sometimes coincide, so this is of those seen three times.
double worst_landmark_sigmas(const Simulation& simulation, const Atlas& atlas) {
  double worst = 0;
  for (const Atlas::Landmark& landmark : atlas.landmarks) {
    double least = INFINITY;
    for (const auto& object : simulation.objects()) {
      const Vec3 error = object.position_m - landmark.position_m;
      least = std::min(least, error.dot(landmark.covariance.inverse() * error));
    }
    if (landmark.record.sightings >= 3) worst = std::max(worst, std::sqrt(least));
  }
  return worst;
}

}  // namespace

TEST_CASE("joined submaps give the map and covariance of one full EKF") {
  Scenario scenario = named_survey(700);
  SUBCASE("each object seen once a pass") {
    scenario.faults_of("landmarks0").sightings.abeam = true;
    scenario.objects.per_hectare = 25;
  }
  SUBCASE("objects that stay in sight from one submap to the next") {}
  // An IMU, so that velocity and biases have to be carried across.
  scenario.remove("gyro0");
  add_typical(scenario, SensorType::imu);
  scenario.rig.sensors.back().rate_hz = 10;
  const Simulation simulation(scenario);
  const auto results =
      see(simulation, {{{.max_landmarks = 60, .submap_landmarks = 60, .submap_sigma_m = 1e6}},
                       {{.submap_landmarks = 14, .submap_sigma_m = 0.7}},
                       {{.submap_landmarks = 14, .submap_sigma_m = 0.7, .join_share = 2}}});
  const SightedResult& full = results[0];
  REQUIRE(full.mapping.submaps == 1);
  CHECK(results[1].mapping.joins >= 3);
  CHECK(results[2].mapping.joins == 0);
  for (const SightedResult& parted : std::span(results).subspan(1)) {
    REQUIRE(parted.mapping.submaps >= 5);
    REQUIRE(parted.atlas.landmarks.size() == full.atlas.landmarks.size());
    // From the joined maps themselves, and not from hindsight.
    GlobalLevel level;
    level.values = parted.map.values;
    for (const LocalMap& map : parted.map.maps) level.add(map);
    double worst_sigmas = 0;
    double worst_share = 0;
    for (const auto& [key, covariance] : level.solve({}, 3).elimination.landmark_covariances()) {
      const double id = parted.map.landmarks.at(key).id;
      const auto theirs =
          std::ranges::find(full.atlas.landmarks, id, [](const Atlas::Landmark& l) { return l.record.id; });
      REQUIRE(theirs != full.atlas.landmarks.end());
      const Vec3 gap = level.values.at(key).position() - theirs->position_m;
      worst_sigmas = std::max(worst_sigmas, std::sqrt(gap.dot(theirs->covariance.inverse() * gap)));
      worst_share =
          std::max(worst_share, (covariance - theirs->covariance).norm() / theirs->covariance.norm());
    }
    MESSAGE(parted.mapping.submaps, " submaps in ", parted.mapping.maps, " maps: off by at most ",
            worst_sigmas, " sigmas, and by ", 100 * worst_share, " % of the covariance");
    // The two linearise at different estimates, and a submap drops a lone glimpse that the full EKF can use.
    CHECK(worst_sigmas < 0.3);
    CHECK(worst_share < 0.04);
    const PoseEstimate& last = parted.poses.back();
    CHECK((last.T_world_body.translation - full.poses.back().T_world_body.translation).norm() < 0.1);
    CHECK(last.position_sigma_m().norm() ==
          doctest::Approx(full.poses.back().position_sigma_m().norm()).epsilon(0.05));
  }
}

TEST_CASE("a local map's cost has the numeric gradient and is blind to where the whole of it lies") {
  const SavedMap saved =
      see(Simulation(named_survey(200)), {{{.submap_sigma_m = 0.5, .join_share = 2}}})[0].map;
  REQUIRE(saved.maps.size() >= 2);
  LocalMap map = saved.maps[1];
  release(map, {true, true, true});
  MapValues values = saved.values;
  const Quadratic at_home = cost_of(map, values);
  const Pose T_far{about_down(2.5), {300, -200, 4}};
  for (auto& [key, value] : values) value.T_world_item = T_far * value.T_world_item;
  const Quadratic far = cost_of(map, values);
  const int at = far.layout.index_of(map.keys.back());
  REQUIRE(at_home.gradient.segment<3>(at).norm() > 0.01);
  CHECK((far.gradient.segment<3>(at) - T_far.rotation * Vec3(at_home.gradient.segment<3>(at))).norm() < 1e-4);

  values.at(map.keys.back()).T_world_item.translation.x() += 1e-3;
  const Vector change = (cost_of(map, values).gradient - far.gradient) / 1e-3;
  CHECK((change - far.H.col(at)).tail(9).norm() < 1e-4 * far.H.col(at).norm());
}

TEST_CASE("loops move the corrected pose and count as jumps but never reach the smooth pose") {
  Scenario scenario = small_survey(900);
  scenario.rig.sensors[1].sigma.setConstant(0.08);
  const Simulation simulation(scenario);
  const SightedResult mapped = see(simulation);
  CHECK(mapped.mapping.loops >= 3);
  CHECK(worst_landmark_sigmas(simulation, mapped.atlas) < 4.5);
  int jumps = 0;
  for (std::size_t k = 1; k < mapped.poses.size(); ++k) {
    const PoseEstimate& from = mapped.poses[k - 1];
    const PoseEstimate& to = mapped.poses[k];
    REQUIRE((to.T_smooth_body.translation - from.T_smooth_body.translation).norm() < 0.22);
    const Vec3 step_m = to.T_world_body.translation - from.T_world_body.translation - 0.1 * to.v_world;
    if (step_m.norm() < 0.5) continue;
    ++jumps;
    CHECK(to.jump_count > from.jump_count);
    CHECK((to.last_jump_m - step_m).norm() < 0.3);
  }
  CHECK(jumps > 0);
}

TEST_CASE("clutter and wrong identities stay out of the map") {
  Scenario scenario = named_survey(600);
  scenario.faults_of("landmarks0").sightings.false_share = 0.2;
  scenario.faults_of("landmarks0").sightings.wrong_identity_share = 0.05;
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation, {{{.submap_sigma_m = 0.7}}})[0];
  CHECK(result.atlas.landmarks.size() <= simulation.objects().size());
  CHECK(result.atlas.landmarks.size() >= 15);
  CHECK(worst_landmark_sigmas(simulation, result.atlas) < 4.5);
  CHECK(worst_position_sigmas(simulation, result) < 4.5);
}

TEST_CASE("a place that only looks like an earlier one closes no loop") {
  // The same eight objects lie along the way out, and again along the way back 45 m to the side.
  Scenario scenario = small_survey(0);
  scenario.path.survey.reset();
  scenario.path.waypoints = {
      {{0, 0, 12}}, {{200, 0, 12}, {}, 130}, {{200, 45, 12}, {}, 30}, {{0, 45, 12}, {}, 130}};
  scenario.faults_of("landmarks0").sightings = {.abeam = true, .range_m = {3, 20}};
  scenario.objects = {};
  for (const double east_m : {0, 45}) {
    for (int k = 0; k < 8; ++k)
      scenario.objects.listed.push_back({{20 + 17 * k + k * k % 5, east_m + (k % 2 == 0 ? 6 + k : -7 - k)}});
  }
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation, {{{.submap_landmarks = 6}}})[0];
  CHECK(result.mapping.submaps >= 3);
  CHECK(result.mapping.loops == 0);
  CHECK(result.atlas.landmarks.size() == 16);
  CHECK(worst_position_sigmas(simulation, result) < 4);
}

TEST_CASE("a full map keeps what is near and goes on") {
  Scenario scenario = small_survey(900);
  scenario.faults_of("dvl0").outlier_probability = 0;
  const Simulation simulation(scenario);
  const SightedResult result =
      see(simulation, {{{.submap_landmarks = 8, .join_share = 2, .max_maps = 4}}})[0];
  CHECK(result.mapping.restarts >= 2);
  CHECK(result.mapping.maps <= 4);
  CHECK(result.mapping.loops >= 5);
  CHECK(worst_position_sigmas(simulation, result) < 4.5);
}

TEST_CASE("a first fix in mid-dive moves the frame and the map is found again in the new one") {
  Scenario scenario = small_survey(1200);
  scenario.rig.start.reset();
  scenario.rig.origin = Geodetic{40, 3};
  add_typical(scenario, SensorType::fix).dropouts_s = {{0, 500}, {520, 1200}};
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation);
  CHECK(result.mapping.restarts == 1);
  CHECK(worst_landmark_sigmas(simulation, result.atlas) < 4.5);
  CHECK(position_error(simulation, result.poses.back()).norm() <
        3 * result.poses.back().position_sigma_m().norm());
  // Those of the first 500 s are among them.
  CHECK(result.map.values.begin()->first < 10);
}

}  // namespace reckon::test
