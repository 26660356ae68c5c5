#include <doctest/doctest.h>

#include "support/dives.hpp"

namespace reckon::test {
namespace {

Scenario miscalibrated(bool with_fixes) {
  std::vector<SensorType> types = {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth};
  if (with_fixes) types.push_back(SensorType::fix);
  Scenario scenario = random_scenario(6, types, 600);
  scenario.faults[kDvl].scale_error = 0.02;
  scenario.faults[kAhrs].heading_offset_rad = -0.08;
  return scenario;
}

}  // namespace

TEST_CASE("with fixes it learns the DVL's scale and the compass's offset and the gyro's bias") {
  Scenario scenario = miscalibrated(true);
  scenario.faults[kImu].gyroscope_bias = Vec3(0.004, -0.003, 0.002);
  const Result result = estimate(Simulation(scenario));
  const Calibration& scale = result.calibration[kDvl].at(0);
  CHECK(scale.sigma[0] < 0.003);
  CHECK(std::abs(scale.value[0] - 0.02) < 3 * scale.sigma[0]);
  const Calibration& offset = result.calibration[kAhrs].at(0);
  CHECK(offset.sigma[0] < 0.01);
  CHECK(std::abs(offset.value[0] + 0.08) < 3 * offset.sigma[0]);
  CHECK((Vec3(result.calibration[kImu].at(0).value.data()) - Vec3(0.004, -0.003, 0.002)).norm() < 1e-3);
}

TEST_CASE("with fixes it learns a DVL's bias if it may have one") {
  const Vec3 bias_m_s(0.05, -0.03, 0.02);
  Scenario scenario = miscalibrated(true);
  scenario.rig.sensors[kDvl].scale_sigma = 0;
  scenario.faults[kDvl].scale_error = 0;
  scenario.rig.sensors[kDvl].bias_sigma_m_s = 0.05;
  scenario.faults[kDvl].velocity_bias_m_s = bias_m_s;
  const Calibration bias = estimate(Simulation(scenario)).calibration[kDvl].at(1);
  for (int axis = 0; axis < 3; ++axis) {
    CHECK(bias.sigma.at(axis) < 0.015);
    CHECK(std::abs(bias.value.at(axis) - bias_m_s[axis]) < 3 * bias.sigma.at(axis));
  }
}

TEST_CASE("an unaided IMU whose gyro has four times the stated bias stays level") {
  Scenario scenario = random_scenario(3, {SensorType::imu}, 20);
  scenario.path = cruise(20);
  scenario.rig.sensors[kImu].gyroscope.bias_sigma.setConstant(0.02);
  scenario.faults[kImu].gyroscope_bias =
      scenario.rig.sensors[kImu].T_body_sensor.rotation.conjugate() * Vec3(0.08, 0, 0);
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  for (const double time_s : {4.1, 7.1, 12.1}) {
    const Quat truth = simulation.truth(result.at(time_s).time_ns).T_world_frame.rotation;
    const Vec3 down = result.at(time_s).T_world_body.rotation * (truth.conjugate() * Vec3::UnitZ());
    // The bias alone would have turned it by 0.33 rad at the first of these.
    CHECK(down.head<2>().norm() < 0.15);
  }
}

TEST_CASE("without fixes it learns neither and its uncertainty holds both") {
  const Simulation simulation(miscalibrated(false));
  const Result result = estimate(simulation);
  CHECK(result.calibration[kDvl].at(0).sigma[0] > 0.0099);
  CHECK(std::abs(result.calibration[kDvl].at(0).value[0]) < 0.001);
  CHECK(result.calibration[kAhrs].at(0).sigma[0] > 0.039);
  CHECK(position_rmse(simulation, result) > 2);
  CHECK(worst_position_sigmas(simulation, {{result.at(100), result.at(300), result.at(599)}}) < 3);
}

TEST_CASE("noise at rest teaches no scale to either of two DVLs") {
  Scenario scenario = random_scenario(
      2, {SensorType::imu, SensorType::dvl, SensorType::dvl, SensorType::depth, SensorType::ahrs});
  scenario.path = {{{{0, 0, 10}, std::nullopt, 0, 1800}}};
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  for (const SensorId id : {1, 2}) CHECK(std::abs(result.calibration[id].at(0).value[0]) < 0.01);
  CHECK(position_error(simulation, result.poses.back()).norm() < 1);
}

TEST_CASE("an AHRS may leave its heading or its tilt unknown") {
  const Simulation simulation(usual_scenario(1));
  for (const bool has_tilt : {true, false}) {
    Measurements all = measurements_of(simulation);
    tamper(all, kAhrs, 0, 1000, [&](Measurement& measurement) {
      Triple& rpy = std::get<AttitudeSample>(measurement.sample).rpy_rad;
      rpy = has_tilt ? Triple{rpy[0], rpy[1], NAN} : Triple{NAN, NAN, rpy[2]};
    });
    const Result result = estimate(simulation.rig(), all);
    CHECK(result.status[kAhrs].dropped == 0);
    CHECK(result.status[kAhrs].last.size == (has_tilt ? 2 : 3));
    CHECK(worst_position_sigmas(simulation, result) < 4);
  }
}

}  // namespace reckon::test
