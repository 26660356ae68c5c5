#include <doctest/doctest.h>

#include "support/sighted_dives.hpp"

namespace reckon::test {
namespace {

/// The mean NEES per degree of freedom of position, attitude and velocity, over 50 dives.
Vec3 mean_nees(const std::function<Scenario(std::uint64_t)>& scenario_of) {
  constexpr int kDives = 50;
  Vec3 mean = Vec3::Zero();
  for (std::uint64_t seed = 1; seed <= kDives; ++seed) {
    const Simulation simulation(scenario_of(seed));
    mean += nees_of(simulation, estimate(simulation)) / kDives;
  }
  MESSAGE("NEES of position ", mean[0], ", attitude ", mean[1], ", velocity ", mean[2]);
  return mean;
}

void check_consistent(const Vec3& nees) {
  CHECK(nees.minCoeff() > 0.5);
  CHECK(nees.maxCoeff() < 1.5);
}

Scenario known_start(std::uint64_t seed, const std::vector<SensorType>& types) {
  Scenario scenario = random_scenario(seed, types);
  give_known_start(scenario);
  return scenario;
}

}  // namespace

using enum SensorType;

TEST_CASE("NEES over 50 dives with every sensor and latency and drop-outs from a cold start") {
  check_consistent(mean_nees([](std::uint64_t seed) {
    Scenario scenario = random_scenario(seed, {imu, dvl, ahrs, depth, fix});
    scenario.rig.sensors[kDvl].latency_s = 0.25;
    scenario.faults[kDvl].dropouts_s = {{70, 80}};
    scenario.faults[kDvl].dropout_probability = 0.05;
    scenario.faults[4].dropouts_s = {{40, 100}};
    return scenario;
  }));
}

TEST_CASE("NEES over 50 dives without fixes") {
  check_consistent(mean_nees([](std::uint64_t seed) { return usual_scenario(seed); }));
}

TEST_CASE("NEES over 50 dives without a heading source") {
  check_consistent(mean_nees([](std::uint64_t seed) { return known_start(seed, {imu, dvl, depth}); }));
}

TEST_CASE("NEES over 50 dives with a gyro in place of the IMU") {
  // The constant-velocity model allows for harder manoeuvres than these, so the velocity is cautious.
  const Vec3 nees = mean_nees([](std::uint64_t seed) { return known_start(seed, {gyro, dvl, ahrs, depth}); });
  CHECK(nees.head<2>().minCoeff() > 0.5);
  CHECK(nees.maxCoeff() < 1.5);
}

TEST_CASE("NEES over 50 dives without any inertial sensor") {
  const Vec3 nees = mean_nees([](std::uint64_t seed) { return known_start(seed, {dvl, ahrs, depth}); });
  CHECK(nees.head<2>().minCoeff() > 0.5);
  CHECK(nees.maxCoeff() < 1.5);
}

TEST_CASE("heading variance never falls without a heading source") {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    for (const SensorType motion : {imu, gyro}) {
      const Result result = estimate(Simulation(known_start(seed, {motion, dvl, depth})));
      CHECK(std::ranges::is_sorted(result.poses, {},
                                   [](const PoseEstimate& pose) { return pose.covariance(5, 5); }));
    }
  }
}

TEST_CASE("the filter's own heading variance never goes below that of the start") {
  // With a flawless gyro nothing adds to it, so any information that is made up shows at once.
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    Scenario scenario = known_start(seed, {seed % 2 == 0 ? imu : gyro, dvl, depth});
    scenario.rig.origin.reset();
    scenario.rig.sensors[0].gyroscope = {};
    scenario.rig.start = StartPose{{}, Vec3::Constant(0.1), {0.02, 0.02, 0.3}};
    const Simulation simulation(scenario);
    const Settings settings;
    Navigator navigator(simulation.rig(), settings);
    double least = 1;
    for (const Measurement& measurement : measurements_of(simulation)) {
      navigator.process(measurement);
      least = std::min(least, navigator.filter().variance(kHeading));
    }
    CHECK(least > 0.9999 * square(0.3));
  }
}

TEST_CASE("a fibre-optic gyro finds north from the Earth's rotation") {
  Scenario scenario = random_scenario(2, {imu, dvl, depth}, 900);
  scenario.rig.origin = Geodetic{30, 0};
  scenario.rig.sensors[0].gyroscope = {Vec3::Constant(3e-6), Vec3::Zero(), Vec3::Constant(2e-7)};
  scenario.rig.sensors[0].accelerometer = {Vec3::Constant(3e-4), Vec3::Constant(1e-6), Vec3::Constant(1e-3)};
  scenario.rig.start = StartPose{{}, Vec3::Constant(0.1), {0.01, 0.01, 0.1}};
  const Simulation simulation(scenario);
  const PoseEstimate last = estimate(simulation).poses.back();
  CHECK(last.attitude_sigma_rad().z() < 0.01);
  CHECK(std::abs(attitude_error(simulation, last).z()) < 3 * last.attitude_sigma_rad().z());
}

}  // namespace reckon::test
