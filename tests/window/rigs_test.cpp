// Every rig on short dives with given tracks, and what it does when things go wrong.
#include <doctest/doctest.h>

#include "support/sighted_dives.hpp"

namespace reckon::test {
namespace {

/// Two legs with a turn between them, 10 m in 20 s, from a known start.
Scenario two_legs(const std::vector<std::string>& kept, const std::vector<SensorType>& added = {}) {
  Scenario scenario = scenario_named("turbid_stereo");
  scenario.path.waypoints = {{{0, 0, 20.1}}, {{3, 0, 20.3}, std::nullopt, 6}, {{5, 7, 20}, std::nullopt, 14}};
  scenario.path.blend_s = 4;
  scenario.rig.start = StartPose{{}, Vec3::Constant(0.001), {0.002, 0.002, 0.001}};
  give_tracks(scenario, {100, 0.2});
  keep_only(scenario, kept);
  for (const SensorType type : added) add_typical(scenario, type);
  return scenario;
}

double last_error_m(const Simulation& simulation, const Result& result) {
  return position_error(simulation, result.poses.back()).norm();
}

double speed_ratio(const Simulation& simulation, const Result& result, double from_s, double to_s) {
  const auto truth = [&](double time_s) {
    return simulation.truth(result.at(time_s).time_ns).T_world_frame.translation;
  };
  return (result.at(to_s).T_world_body.translation - result.at(from_s).T_world_body.translation).norm() /
         (truth(to_s) - truth(from_s)).norm();
}

}  // namespace

using enum SensorType;

TEST_CASE("a stereo pair works alone and with each other sensor") {
  for (const auto& added : std::vector<std::vector<SensorType>>{{}, {imu}, {gyro}, {dvl}, {depth}, {ahrs}}) {
    const Simulation simulation(two_legs({"cam0", "cam1"}, added));
    CAPTURE(simulation.rig().sensors.back().name);
    const SightedResult result = see(simulation);
    CHECK(result.poses.back().valid());
    CHECK(last_error_m(simulation, result) < 0.06);
    CHECK(worst_position_sigmas(simulation, result) < 4.5);
  }
}

TEST_CASE("a single camera starts on flat ground and says that it has no scale") {
  for (const auto& added : std::vector<std::vector<SensorType>>{{}, {gyro, ahrs}}) {
    Scenario scenario = two_legs({"cam0"}, added);
    scenario.scene = ScenePlan{SeabedPlan{22}};
    scenario.rig.start.reset();
    const Simulation simulation(scenario);
    const SightedResult result = see(simulation);
    CHECK(result.poses[0].T_world_body.translation.norm() < 1e-9);
    CHECK(score_of(simulation, result, Alignment::similarity).rmse_m < 0.05);
    CHECK(std::ranges::none_of(result.poses, &PoseEstimate::has_scale));
    CHECK(result.poses.back().validity == Validity::no_scale);
  }
}

TEST_CASE("a single camera takes its scale from an IMU or a DVL") {
  for (const auto& added : std::vector<std::vector<SensorType>>{{imu}, {dvl}, {imu, dvl, depth}}) {
    const Simulation simulation(two_legs({"cam0"}, added));
    CAPTURE(simulation.rig().sensors.back().name);
    const SightedResult result = see(simulation);
    CHECK(result.poses.back().valid());
    CHECK(speed_ratio(simulation, result, 14, 19) == doctest::Approx(1).epsilon(0.03).scale(0));
  }
}

TEST_CASE("an IMU at a steady speed claims no scale") {
  Scenario scenario = two_legs({"cam0", "imu0"});
  scenario.path = {{{{0, 0, 20}}, {{10, 0, 20}, std::nullopt, 20}}};
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation);
  CHECK(result.poses.back().validity == Validity::no_scale);
  CHECK(worst_position_sigmas(simulation, result) < 4.5);
}

TEST_CASE("a single camera takes its scale from a change of depth") {
  Scenario scenario = two_legs({"cam0"}, {depth});
  scenario.path.waypoints = {
      {{0, 0, 20.6}}, {{2, 0, 18.4}, std::nullopt, 9}, {{2, 3, 20.4}, std::nullopt, 10}};
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation);
  CHECK(!result.at(1).has_scale);
  CHECK(result.poses.back().valid());
  CHECK(speed_ratio(simulation, result, 12, 18) == doctest::Approx(1).epsilon(0.05).scale(0));
}

TEST_CASE("a single camera takes its scale from a sonar") {
  Scenario scenario = scenario_named("cave");
  scenario.path.waypoints.resize(3);
  give_tracks(scenario, {150, 0.2});
  keep_only(scenario, {"cam0", "profiler0"});
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation);
  CHECK(!result.poses[0].has_scale);
  CHECK(result.poses.back().valid());
  CHECK(speed_ratio(simulation, result, 20, 28) == doctest::Approx(1).epsilon(0.04).scale(0));
}

TEST_CASE("fixes find north and the scale from a single camera's track") {
  Scenario scenario = two_legs({"cam0"});
  scenario.rig.start.reset();
  scenario.rig.origin = Geodetic{40, 3};
  scenario.path.waypoints = {{{0, 0, 20}}, {{-9, 12, 20}, std::nullopt, 30}};
  add_typical(scenario, fix).fix_sigma_m = 0.3;
  const Simulation simulation(scenario);
  const SightedResult result = see(simulation);
  CHECK(result.poses.back().heading_is_true);
  CHECK(result.poses.back().valid());
  CHECK(position_error(simulation, result.poses.back()).head<2>().norm() < 0.5);
  CHECK(std::abs(attitude_error(simulation, result.poses.back()).z()) < 0.06);
}

TEST_CASE("a camera at rest holds an IMU still") {
  for (const auto& kept : std::vector<std::vector<std::string>>{{"cam0", "imu0"}, {"cam0", "cam1", "imu0"}}) {
    Scenario scenario = two_legs(kept);
    scenario.path.waypoints = {{{0, 0, 20}, Vec3::Zero(), 0, 30}};
    const Simulation simulation(scenario);
    const SightedResult result = see(simulation);
    CHECK(result.poses.back().valid());
    CHECK((result.poses.back().T_world_body.translation - result.at(3).T_world_body.translation).norm() <
          0.05);
  }
}

TEST_CASE("the camera's time offset is found") {
  for (const double offset_s : {-0.03, 0.025}) {
    Scenario scenario = two_legs({"cam0", "cam1", "imu0"});
    scenario.faults_of("cam0").camera.time_offset_s = GivenOrDrawn{offset_s};
    const Simulation simulation(scenario);
    const SightedResult result = see(simulation);
    const Calibration& found = result.calibration.at(simulation.rig().find("cam0").value_or(0)).at(0);
    CHECK(found.sigma[0] < 0.002);
    CHECK(std::abs(found.value[0] - offset_s) < 3.5 * found.sigma[0]);
    CHECK(last_error_m(simulation, result) < 0.05);
  }
}

TEST_CASE("it outlives wrong tracks and the loss of any one sensor") {
  for (const std::string lost : {"imu0", "cam0", "cam1"}) {
    CAPTURE(lost);
    Scenario scenario = two_legs({"cam0", "cam1", "imu0"});
    scenario.faults_of("cam0").outlier_probability = 0.1;
    scenario.faults_of(lost).dropouts_s = {{10, lost == "cam0" ? 12.0 : 16.0}};
    const Simulation simulation(scenario);
    const SightedResult result = see(simulation);
    CHECK(result.poses.back().valid());
    CHECK(last_error_m(simulation, result) < 0.1);
    const auto leaves_gap = [](const PoseEstimate& one, const PoseEstimate& next) {
      return next.time_ns <= one.time_ns || to_seconds(next.time_ns - one.time_ns) > 0.8;
    };
    CHECK(std::ranges::adjacent_find(result.poses, leaves_gap) == result.poses.end());
  }
}

TEST_CASE("a shoal that fills most of the view does not carry the vehicle along") {
  const Simulation simulation(two_legs({"cam0", "cam1", "imu0"}));
  const auto swim = [](Arrival& arrival) {
    const double since_s = dive_time_s(arrival.measurement.time_ns) - 10;
    if (!arrival.tracks || since_s < 0 || since_s > 1.2) return;
    std::vector<TrackedPixel> tracks = *arrival.tracks;
    for (TrackedPixel& track : tracks) track.v_px += track.id % 10 < 6 ? 50 * since_s : 0;
    arrival.tracks = std::make_shared<std::vector<TrackedPixel>>(tracks);
  };
  const SightedResult result = see(simulation, {{.tamper = swim}})[0];
  CHECK(last_error_m(simulation, result) < 0.06);
}

TEST_CASE("after a false jolt of the IMU the filter gives way to the cameras") {
  const Simulation simulation(two_legs({"cam0", "cam1", "imu0"}));
  const auto jolt = [](Arrival& arrival) {
    auto* imu = std::get_if<ImuSample>(&arrival.measurement.sample);
    if (imu != nullptr && std::abs(dive_time_s(arrival.measurement.time_ns) - 10) < 0.02)
      imu->force_m_s2[1] += 30;
  };
  const SightedResult result = see(simulation, {{.tamper = jolt}})[0];
  CHECK(result.status.at(simulation.rig().find("cam0").value_or(0)).recoveries == 1);
  CHECK(velocity_error(simulation, result.at(14)).norm() < 0.05);
  CHECK(!result.at(11.2).valid());
  CHECK(result.poses.back().valid());
  CHECK(last_error_m(simulation, result) < 3 * result.poses.back().position_sigma_m().norm());
}

TEST_CASE("late measurements from other sensors change nothing for the window") {
  Scenario scenario = two_legs({"cam0", "imu0"}, {dvl, depth});
  const Simulation prompt(scenario);
  scenario.rig.sensors[2].latency_s = 0.3;
  const Simulation late(scenario);
  const SightedResult result = see(late);
  CHECK(result.window.losses == 0);
  CHECK(
      (position_error(late, result.poses.back()) - position_error(prompt, see(prompt).poses.back())).norm() <
      0.03);
}

}  // namespace reckon::test
