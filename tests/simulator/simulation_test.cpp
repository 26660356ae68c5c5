#include <doctest/doctest.h>

#include "common/sample_table.hpp"
#include "estimator/geometry/rotation.hpp"
#include "support/dives.hpp"

namespace reckon::test {
namespace {

std::vector<SampleRow> rows_of(const Scenario& scenario, SensorId sensor) {
  std::vector<SampleRow> rows;
  for (const Measurement& measurement : measurements_of(Simulation(scenario))) {
    if (measurement.sensor == sensor) rows.push_back(to_row(measurement.sample));
  }
  return rows;
}

}  // namespace

TEST_CASE("the path holds its waypoints in all six degrees of freedom") {
  const Path path({{{{0, 0, 5}, Vec3::Zero(), 0, 10}, {{10, 20, 8}, Vec3(0.5, -0.4, 3), 30, 10}}, 4});
  CHECK(path.duration_s() == 50);
  CHECK(path.kinematics(5).v_world.norm() < 1e-9);
  CHECK((path.kinematics(25).v_world - Vec3(10, 20, 3) / 30).norm() < 1e-9);
  CHECK((path.T_world_body(45).translation - Vec3(10, 20, 8)).norm() < 1e-9);
  CHECK((to_rpy(path.T_world_body(45).rotation) - Vec3(0.5, -0.4, 3)).norm() < 1e-9);
  for (int step = 0; step < 5000; ++step) {
    REQUIRE((path.kinematics(0.01 * (step + 1)).a_world - path.kinematics(0.01 * step).a_world).norm() <
            0.01);
  }
}

TEST_CASE("an IMU at rest reads gravity and its bias with the declared noise") {
  Scenario scenario = random_scenario(1, {SensorType::imu});
  scenario.rig.origin.reset();
  scenario.rig.sensors[0].T_body_sensor = {};
  scenario.rig.sensors[0].accelerometer.random_walk.setZero();
  scenario.faults[0].accelerometer_bias = Vec3(0, 0, 0.2);
  scenario.path = {{{{0, 0, 10}, std::nullopt, 0, 200}}};
  const std::vector<SampleRow> rows = rows_of(scenario, 0);
  REQUIRE(rows.size() == 10'001);
  double sum = 0;
  double squares = 0;
  for (const SampleRow& row : rows) {
    sum += row[5];
    squares += square(row[5] + 9.60665);
  }
  CHECK(std::abs(sum / 10'001 + 9.60665) < 1e-3);
  CHECK(std::sqrt(squares / 10'001 / 50) / 2e-3 == doctest::Approx(1).epsilon(0.02));
}

TEST_CASE("the seed decides the noise and other sensors do not") {
  Scenario scenario = usual_scenario(1, 10);
  const auto rows = rows_of(scenario, kImu);
  scenario.rig.sensors.pop_back();
  CHECK((rows_of(scenario, kImu) == rows));
  scenario.seed = 2;
  CHECK((rows_of(scenario, kImu) != rows));
}

TEST_CASE("latency delays the arrival and drop-outs remove samples") {
  Scenario scenario = usual_scenario(1, 100);
  const auto whole = static_cast<double>(rows_of(scenario, kDepth).size());
  scenario.rig.sensors[kDepth].latency_s = 0.3;
  scenario.faults[kDepth].dropout_probability = 0.5;
  CHECK(static_cast<double>(rows_of(scenario, kDepth).size()) / whole == doctest::Approx(0.5).epsilon(0.04));
  TimeNs imu_ns = 0;
  for (const Measurement& measurement : measurements_of(Simulation(scenario))) {
    if (measurement.sensor == kImu) imu_ns = measurement.time_ns;
    if (measurement.sensor == kDepth && dive_time_s(imu_ns) < 90) {
      REQUIRE(std::abs(to_seconds(imu_ns - measurement.time_ns) - 0.29) < 0.011);
    }
  }
}

}  // namespace reckon::test
