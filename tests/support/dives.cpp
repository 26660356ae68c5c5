#include "support/dives.hpp"

#include <doctest/doctest.h>

#include "common/sample_table.hpp"
#include "estimator/geometry/rotation.hpp"
#include "estimator/smoother/smoother.hpp"
#include "recording/dive_writer.hpp"

namespace reckon::test {
namespace {

Sensor typical_sensor(SensorType type) {
  Sensor sensor{"", type};
  switch (type) {
    case SensorType::imu:
      sensor.accelerometer = {Vec3::Constant(2e-3), Vec3::Constant(1e-4), Vec3::Constant(0.03)};
      [[fallthrough]];
    case SensorType::gyro:
      sensor.rate_hz = 50;
      sensor.gyroscope = {Vec3::Constant(2e-4), Vec3::Constant(1e-5), Vec3::Constant(2e-3)};
      break;
    case SensorType::ahrs:
      sensor.rate_hz = 10;
      sensor.sigma = {0.01, 0.01, 0.02};
      sensor.heading_offset_sigma_rad = 0.04;
      sensor.deviation_sigma_rad = 0.01;
      break;
    case SensorType::dvl:
      sensor.rate_hz = 4;
      sensor.sigma = {0.02, 0.02, 0.01};
      sensor.scale_sigma = 0.01;
      break;
    case SensorType::depth:
      sensor.rate_hz = 5;
      sensor.sigma.setConstant(0.03);
      break;
    default:
      sensor.rate_hz = 1;
      break;
  }
  return sensor;
}

struct Collector : EstimatorListener {
  void on_pose(const PoseEstimate& pose) override { result.poses.push_back(pose); }
  void on_settled(const Timeline::Entry& entry, const FusionReport& /*report*/) override {
    if (smoother != nullptr) smoother->add(entry);
  }

  Result result;
  Smoother* smoother = nullptr;
};

Result run_estimator(const Rig& rig, const Measurements& measurements, const Settings& settings,
                     Smoother* smoother) {
  Collector collector;
  collector.smoother = smoother;
  Estimator estimator(rig, settings, collector);
  for (const Measurement& measurement : measurements) estimator.add(measurement);
  estimator.finish();
  Result& result = collector.result;
  for (std::size_t id = 0; id < rig.sensors.size(); ++id) {
    result.status.push_back(estimator.status(static_cast<SensorId>(id)));
    result.calibration.push_back(estimator.settled().calibration(static_cast<SensorId>(id)));
  }
  result.settled = estimator.settled().filter().nav();
  result.settled_early = estimator.settled_early();
  REQUIRE(!result.poses.empty());
  return result;
}

}  // namespace

Scenario random_scenario(std::uint64_t seed, const std::vector<SensorType>& types, double duration_s) {
  Random random(seed, "scenario");
  Scenario scenario{seed};
  scenario.rig.origin = Geodetic{140 * random.uniform() - 70, 360 * random.uniform() - 180};
  for (const SensorType type : types) {
    Sensor sensor = typical_sensor(type);
    sensor.name = std::string(name_of(type)) + std::to_string(scenario.rig.sensors.size());
    sensor.T_body_sensor = {exp_rotation(random.normal(Vec3::Constant(2))),
                            random.normal(Vec3::Constant(0.4))};
    scenario.rig.sensors.push_back(sensor);
    scenario.faults.emplace_back();
  }
  scenario.path = {{}, 8, {0.04, 0.02, 0.02}, 6};
  Waypoint waypoint{{0, 0, 30}};
  waypoint.hold_s = seed % 2 == 0 ? 10 : 0;  // Every other dive starts at rest.
  double course_rad = 2 * kPi * random.uniform();
  for (double time_s = waypoint.hold_s;; time_s += waypoint.travel_s) {
    scenario.path.waypoints.push_back(waypoint);
    if (time_s >= duration_s) break;
    course_rad += 3 * random.uniform() - 1.5;
    waypoint.hold_s = 0;
    waypoint.travel_s = 15 + 10 * random.uniform();
    waypoint.position_m += waypoint.travel_s * (0.5 + random.uniform()) *
                           Vec3(std::cos(course_rad), std::sin(course_rad), random.normal(0.15));
  }
  return scenario;
}

Scenario usual_scenario(std::uint64_t seed, double duration_s) {
  Scenario scenario = random_scenario(
      seed, {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth}, duration_s);
  give_known_start(scenario);
  return scenario;
}

void give_known_start(Scenario& scenario) {
  scenario.rig.start = StartPose{{}, Vec3::Constant(0.1), Vec3::Constant(0.02)};
}

PathPlan cruise(double duration_s) {
  return {{{{0, 0, 10}}, {Vec3(0.48, 0.64, 0) * duration_s + Vec3(0, 0, 10), std::nullopt, duration_s}}};
}

Measurements measurements_of(const Simulation& simulation) {
  Measurements all;
  const auto stream = simulation.measurements();
  while (const auto arrival = stream->next()) all.push_back(arrival->measurement);
  return all;
}

void write_dive(const Simulation& simulation, const std::filesystem::path& folder) {
  DiveWriter writer(folder, simulation.rig(), "A test");
  for (const auto stream = simulation.measurements(); const auto arrival = stream->next();)
    writer.write(*arrival);
  writer.commit();
}

void tamper(Measurements& all, SensorId sensor, double from_s, double to_s,
            const std::function<void(Measurement&)>& change) {
  int count = 0;
  for (Measurement& measurement : all) {
    const double time_s = dive_time_s(measurement.time_ns);
    if (measurement.sensor != sensor || time_s < from_s || time_s >= to_s) continue;
    change(measurement);
    ++count;
  }
  REQUIRE(count > 0);
}

void MemorySpool::write(std::uint64_t offset, std::span<const double> values) {
  values_.resize(std::max<std::size_t>(values_.size(), offset + values.size()));
  std::ranges::copy(values, &values_[offset]);
}

void MemorySpool::read(std::uint64_t offset, std::span<double> values) {
  for (double& value : values) value = values_.at(offset++);
}

const PoseEstimate& Result::at(double time_s) const {
  const auto found =
      std::ranges::lower_bound(poses, kSimulationStartNs + to_ns(time_s), {}, &PoseEstimate::time_ns);
  return poses.at(found - poses.begin());
}

Result estimate(const Rig& rig, const Measurements& measurements, const Settings& settings) {
  return run_estimator(rig, measurements, settings, nullptr);
}

Result estimate(const Simulation& simulation) {
  return estimate(simulation.rig(), measurements_of(simulation));
}

Result estimate_and_smooth(const Simulation& simulation) {
  const Settings settings;
  MemorySpool nodes;
  MemorySpool shapes;
  Smoother smoother(simulation.rig(), settings, nodes, shapes);
  Result result = run_estimator(simulation.rig(), measurements_of(simulation), settings, &smoother);
  smoother.finish([&](const StampedPose& pose) { result.smoothed.push_back(pose); });
  return result;
}

Vec3 position_error(const Simulation& simulation, const PoseEstimate& pose) {
  return simulation.truth(pose.time_ns).T_world_frame.translation - pose.T_world_body.translation;
}

Vec3 attitude_error(const Simulation& simulation, const PoseEstimate& pose) {
  return log_rotation(simulation.truth(pose.time_ns).T_world_frame.rotation *
                      pose.T_world_body.rotation.conjugate());
}

Vec3 velocity_error(const Simulation& simulation, const PoseEstimate& pose) {
  return simulation.truth(pose.time_ns).v_world - pose.v_world;
}

double position_rmse(const Simulation& simulation, const Result& result, double from_s) {
  double sum = 0;
  double count = 0;
  for (const PoseEstimate& pose : result.poses) {
    if (dive_time_s(pose.time_ns) < from_s) continue;
    sum += position_error(simulation, pose).squaredNorm();
    ++count;
  }
  return std::sqrt(sum / count);
}

double worst_position_sigmas(const Simulation& simulation, const Result& result) {
  double worst = 0;
  for (const PoseEstimate& pose : result.poses) {
    const double sigmas =
        position_error(simulation, pose).cwiseQuotient(pose.position_sigma_m()).cwiseAbs().maxCoeff();
    if (std::isnan(sigmas)) return sigmas;
    worst = std::max(worst, sigmas);
  }
  return worst;
}

}  // namespace reckon::test
