#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "support/dives.hpp"

namespace reckon::test {

using enum SensorType;

TEST_CASE("with nothing to place it the first pose is at zero with zero heading and true depth") {
  for (const std::uint64_t seed : {1, 2}) {  // under way, and at rest
    const Simulation simulation(random_scenario(seed, {imu, dvl, depth}, 30));
    const Result result = estimate(simulation);
    const PoseEstimate& first = result.poses.front();
    CHECK(dive_time_s(first.time_ns) < 0.5);
    CHECK(first.T_world_body.translation.head<2>().norm() < 1e-9);
    CHECK(std::abs(to_rpy(first.T_world_body.rotation).z()) < 1e-9);
    CHECK(std::abs(position_error(simulation, first).z()) < 0.2);
    CHECK(!first.heading_is_true);

    const PoseEstimate& later = result.at(5);
    const Kinematics truth = simulation.truth(later.time_ns);
    CHECK(later.valid());
    CHECK((later.v_body - truth.T_world_frame.rotation.conjugate() * truth.v_world).norm() < 0.05);
  }
}

TEST_CASE("it starts and navigates with the body's x axis pointing up") {
  Scenario scenario = random_scenario(3, {imu, dvl, ahrs, depth, fix}, 60);
  for (Waypoint& waypoint : scenario.path.waypoints)
    waypoint.rpy_rad = Vec3(0, kPi / 2, waypoint.position_m.x() / 20);
  scenario.rig.sensors[kAhrs].T_body_sensor = {};
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  CHECK(position_rmse(simulation, result, 10) < 1);
  CHECK(attitude_error(simulation, result.poses.back()).norm() < 0.05);
  CHECK(result.status[kAhrs].rejected == 0);
}

TEST_CASE("a start pose is the first pose") {
  const Simulation simulation(usual_scenario(1, 20));
  const PoseEstimate first = estimate(simulation).poses.front();
  const Pose start = simulation.rig().start.value_or(StartPose()).T_world_body;
  CHECK(first.time_ns == kSimulationStartNs);
  CHECK((first.T_world_body.translation - start.translation).norm() < 1e-9);
  CHECK(first.T_world_body.rotation.angularDistance(start.rotation) < 1e-9);
  CHECK(first.position_sigma_m().x() == doctest::Approx(0.1));
  CHECK(first.validity == Validity::unaided);
}

TEST_CASE("without a compass it finds north from the fixes whichever way it faces") {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    CAPTURE(seed);
    const Simulation simulation(random_scenario(seed, {seed > 4 ? gyro : imu, dvl, depth, fix}));
    const Result result = estimate(simulation);
    CHECK(!result.at(3).heading_is_true);
    CHECK(result.at(60).heading_is_true);
    CHECK(std::abs(attitude_error(simulation, result.poses.back()).z()) < 0.1);
    CHECK(position_rmse(simulation, result) < 2);
    CHECK(worst_position_sigmas(simulation, result) < 5);
  }
}

TEST_CASE("an IMU and fixes alone keep a track") {
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const Simulation simulation(random_scenario(seed, {imu, depth, fix}, 240));
    const Result result = estimate(simulation);
    CHECK(position_rmse(simulation, result, 20) < 2);
    CHECK(worst_position_sigmas(simulation, result) < 5);
    CHECK(std::abs(attitude_error(simulation, result.poses.back()).z()) < 0.2);
  }
}

TEST_CASE("a compass that speaks late turns the frame and not the smooth pose") {
  Scenario scenario = random_scenario(5, {imu, dvl, ahrs, depth}, 60);
  scenario.faults[kAhrs].dropouts_s = {{0, 20}};
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  const PoseEstimate& before = result.at(19.98);
  const PoseEstimate& after = result.at(20.12);
  REQUIRE(std::abs(attitude_error(simulation, before).z()) > 0.5);
  CHECK(std::abs(attitude_error(simulation, after).z()) < 0.15);
  CHECK(after.jump_count == before.jump_count + 1);
  CHECK(std::abs(after.last_jump_heading_rad - attitude_error(simulation, before).z()) < 0.15);
  CHECK(after.T_smooth_body.rotation.angularDistance(before.T_smooth_body.rotation) < 0.05);
  CHECK(worst_position_sigmas(simulation, {{result.poses.back()}}) < 4);
}

TEST_CASE("without an origin the first fix places the frame on the Earth") {
  const Simulation simulation(random_scenario(2, {imu, dvl, ahrs, depth, fix}, 40));
  Rig rig = simulation.rig();
  rig.origin.reset();
  const PoseEstimate last = estimate(rig, measurements_of(simulation)).poses.back();
  REQUIRE(last.geodetic.has_value());
  const Vec2 found =
      to_north_east(simulation.rig().origin.value_or(Geodetic()), last.geodetic.value_or(Geodetic()));
  CHECK((found - simulation.truth(last.time_ns).T_world_frame.translation.head<2>()).norm() < 1.5);
}

}  // namespace reckon::test
