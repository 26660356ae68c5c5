#include <doctest/doctest.h>

#include <limits>

#include "common/sample_table.hpp"
#include "support/dives.hpp"

namespace reckon::test {
namespace {

Simulation cruising(std::optional<SensorType> fifth = std::nullopt) {
  std::vector<SensorType> types = {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth};
  if (fifth) types.push_back(*fifth);
  Scenario scenario = random_scenario(2, types);
  scenario.path = cruise(120);
  give_known_start(scenario);
  return Simulation(scenario);
}

Result with_fault(const Simulation& simulation, SensorId sensor, double from_s, double to_s,
                  const std::function<void(Measurement&)>& change) {
  Measurements all = measurements_of(simulation);
  tamper(all, sensor, from_s, to_s, change);
  return estimate(simulation.rig(), all);
}

double shift_from_clean(const Simulation& simulation, const Result& result) {
  return (result.settled.p_world - estimate(simulation).settled.p_world).norm();
}

void zero_velocity(Measurement& measurement) {
  std::get<DvlSample>(measurement.sample).velocity_m_s = {};
}

}  // namespace

TEST_CASE("wild samples of every aid are rejected and do no harm") {
  Scenario scenario = random_scenario(
      1, {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth, SensorType::fix}, 200);
  const Simulation clean(scenario);
  for (SensorFaults& faults : scenario.faults) faults.outlier_probability = 0.05;
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  for (SensorId id = 1; id <= 4; ++id) CHECK(result.status[id].rejected > result.status[id].used / 60);
  CHECK(position_rmse(simulation, result, 20) < position_rmse(clean, estimate(clean), 20) + 0.2);

  Settings trusting;
  trusting.reject_outliers = false;
  CHECK(position_rmse(simulation, estimate(simulation.rig(), measurements_of(simulation), trusting), 20) > 2);
}

TEST_CASE("three seconds of zeros flagged valid are rejected and flag the pose") {
  const Simulation simulation = cruising();
  const Result result = with_fault(simulation, kDvl, 60, 63, zero_velocity);
  CHECK(result.status[kDvl].rejected == 12);
  CHECK(result.status[kDvl].recoveries == 0);
  CHECK(result.at(61).valid());
  CHECK(result.at(62.9).validity == Validity::disputed);
  CHECK(result.at(63.5).valid());
  CHECK(shift_from_clean(simulation, result) < 0.2);
}

TEST_CASE("a knock that leaves the filter wrong does not lock the sensors out") {
  const Simulation simulation = cruising();
  const auto knock = [](Triple ImuSample::*part, double size) {
    return [=](Measurement& measurement) {
      for (double& axis : std::get<ImuSample>(measurement.sample).*part) axis += size;
    };
  };
  for (const auto& change : {knock(&ImuSample::force_m_s2, 15), knock(&ImuSample::rate_rad_s, 3)}) {
    const Result result = with_fault(simulation, kImu, 60, 60.1, change);
    CHECK(result.status[kDvl].rejected + result.status[kDvl].recoveries > 0);
    const PoseEstimate& after = result.at(72);
    CHECK(after.valid());
    CHECK(position_error(simulation, after).norm() < 2);
    CHECK(velocity_error(simulation, after).norm() < 0.15);
    CHECK(attitude_error(simulation, after).norm() < 0.1);
    CHECK(worst_position_sigmas(simulation, {{result.poses.back()}}) < 4);
  }
}

TEST_CASE("an estimate that runs away starts again") {
  Scenario scenario = random_scenario(2, {SensorType::imu, SensorType::dvl, SensorType::depth}, 100);
  give_known_start(scenario);
  const Simulation simulation(scenario);
  const Result result = with_fault(simulation, kImu, 40, 40.5, [](Measurement& measurement) {
    measurement.sample = ImuSample{{5, 3, 0}, {150, 150, 150}};
  });
  const PoseEstimate& after = result.at(70);
  const Kinematics truth = simulation.truth(after.time_ns);
  CHECK((after.v_body - truth.T_world_frame.rotation.conjugate() * truth.v_world).norm() < 0.1);
  CHECK(after.position_sigma_m().x() > 100);
  CHECK(worst_position_sigmas(simulation, {{after}}) < 4);
}

TEST_CASE("a long descent with no aid but depth stays level and honest") {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Scenario scenario = random_scenario(seed, {SensorType::imu, SensorType::dvl, SensorType::depth}, 700);
    give_known_start(scenario);
    scenario.faults[kDvl].dropouts_s = {{0, 600}};
    const Simulation simulation(scenario);
    const Result result = estimate(simulation);
    const PoseEstimate& adrift = result.at(599);
    const Vec3 true_down =
        simulation.truth(adrift.time_ns).T_world_frame.rotation.conjugate() * Vec3::UnitZ();
    CHECK((adrift.T_world_body.rotation * true_down).head<2>().norm() < 0.03);
    CHECK(adrift.v_world.norm() < 4);
    CHECK(!adrift.valid());
    CHECK(result.status[kDvl].rejected == 0);
    CHECK(worst_position_sigmas(simulation, {{result.at(60), adrift, result.poses.back()}}) < 4);
  }
}

TEST_CASE("a sensor ten times noisier than declared stays in use") {
  const Simulation simulation(usual_scenario(3));
  Rig rig = simulation.rig();
  rig.sensors[kDvl].sigma /= 10;
  const Result result = estimate(rig, measurements_of(simulation));
  const SensorStatus& status = result.status[kDvl];
  CHECK(status.rejected < status.used / 20);
  CHECK(status.last.noise_factor > 4);
  CHECK(status.last.noise_factor < 15);
  CHECK(position_rmse(simulation, result) < position_rmse(simulation, estimate(simulation)) + 0.3);
}

TEST_CASE("a bad first sample is overruled within seconds") {
  const Simulation simulation(random_scenario(
      1, {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth, SensorType::fix}, 40));
  const Result result = with_fault(simulation, 4, 0, 1.5, [](Measurement& measurement) {
    std::get<FixSample>(measurement.sample).latitude_deg += 0.002;
  });
  CHECK(position_error(simulation, result.at(2)).norm() > 100);
  CHECK(position_error(simulation, result.at(8)).norm() < 4);
}

TEST_CASE("the gyro wins over a compass that steps and the tilt is kept") {
  const Simulation simulation = cruising();
  const Result result = with_fault(simulation, kAhrs, 60, 80, [](Measurement& measurement) {
    std::get<AttitudeSample>(measurement.sample).rpy_rad[2] += kPi / 4;
  });
  CHECK(result.status[kAhrs].rejected == 200);
  CHECK(result.at(79).attitude_sigma_rad().x() < 1.2 * result.at(59).attitude_sigma_rad().x());
  CHECK(shift_from_clean(simulation, result) < 0.3);
}

TEST_CASE("a broken DVL never wins while another agrees with the estimate") {
  const Simulation simulation = cruising(SensorType::dvl);
  const Result result = with_fault(simulation, kDvl, 40, 200, zero_velocity);
  CHECK(result.status[kDvl].recoveries == 0);
  CHECK(result.status[kDvl].condition == SensorCondition::rejected);
  CHECK(result.status[4].condition == SensorCondition::ok);
  CHECK(result.poses.back().valid());
  CHECK(worst_position_sigmas(simulation, result) < 4);
}

TEST_CASE("impossible values are dropped and counted and the state stays finite") {
  const Simulation simulation = cruising(SensorType::fix);
  const double infinity = std::numeric_limits<double>::infinity();
  for (const double sentinel : {std::nan(""), infinity, -32768.0, 1e308}) {
    Measurements all = measurements_of(simulation);
    for (SensorId id = 0; id <= 4; ++id) {
      tamper(all, id, 10 + 10 * id, 11 + 10 * id, [&](Measurement& measurement) {
        measurement.sample = from_row(measurement.type(), {sentinel, sentinel, sentinel, 1, 1, 1});
      });
    }
    const Result result = estimate(simulation.rig(), all);
    for (SensorId id = 0; id <= 4; ++id)
      CHECK(result.status[id].dropped == simulation.rig().sensors[id].rate_hz);
    CHECK(worst_position_sigmas(simulation, result) < 4);
  }
}

}  // namespace reckon::test
