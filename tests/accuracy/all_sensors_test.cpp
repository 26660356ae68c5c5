#include <doctest/doctest.h>

#include "support/sighted_dives.hpp"

namespace reckon::test {
namespace {

constexpr int kFusedSeeds = 25;

/// The cave with every kind of sensor, each with errors drawn from what it declares.
Scenario everything_fused(int seed, std::size_t waypoints) {
  Scenario scenario = scenario_named("cave", seed);
  scenario.path.waypoints.resize(waypoints);
  scenario.rig.origin = Geodetic{40, 3};
  // So close that the errors are the estimator's own.
  scenario.rig.start = StartPose{{}, Vec3::Constant(0.001), {0.02, 0.02, 0.001}};
  for (const SensorType type : {SensorType::dvl, SensorType::ahrs, SensorType::fix})
    add_typical(scenario, type);
  scenario.faults_of("cam1").camera.baseline_error.draw = true;
  scenario.faults_of("cam0").camera.time_offset_s = GivenOrDrawn{0, true};
  return scenario;
}

void check_nees_over_seeds(bool renders) {
  Vec3 mean = Vec3::Zero();
  for (int seed = 1; seed <= kFusedSeeds; ++seed) {
    Scenario scenario = everything_fused(seed, is_thorough() ? 3 : 2);
    if (!renders) give_tracks(scenario, {150, 0.3});
    const Simulation simulation(scenario);
    mean += nees_of(simulation, see(simulation)) / kFusedSeeds;
  }
  MESSAGE("NEES of position ", mean[0], ", attitude ", mean[1], ", velocity ", mean[2]);
  CHECK(mean.minCoeff() > 0.5);
  CHECK(mean.maxCoeff() < 2);
}

}  // namespace

TEST_CASE("NEES over 25 dives with everything fused") {
  check_nees_over_seeds(false);
}

TEST_CASE("NEES over 25 rendered dives with everything fused") {
  if (!skips_unless_thorough()) check_nees_over_seeds(true);
}

TEST_CASE("no added sensor makes the mean error of 25 dives worse") {
  if (skips_unless_thorough()) return;
  const auto errors_without = [](const std::vector<std::string>& sensors) {
    Eigen::Array<double, kFusedSeeds, 1> errors_m;
    for (int seed = 1; seed <= kFusedSeeds; ++seed) {
      Scenario scenario = everything_fused(seed, 3);
      give_tracks(scenario, {150, 0.3});
      for (const std::string& sensor : sensors) scenario.remove(sensor);
      const Simulation simulation(scenario);
      errors_m[seed - 1] = position_rmse(simulation, see(simulation), 2);
    }
    return errors_m;
  };
  const auto with_all_m = errors_without({});
  MESSAGE("with all: ", with_all_m.mean(), " m");
  std::vector<std::vector<std::string>> left_out = {{"cam0", "cam1"}};
  for (const std::string& sensor : everything_fused(1, 2).rig.sensor_names()) {
    if (sensor != "cam0") left_out.push_back({sensor});
  }
  for (const auto& sensors : left_out) {
    const auto gain_m = (errors_without(sensors) - with_all_m).eval();
    const double standard_error_m =
        std::sqrt((gain_m - gain_m.mean()).square().sum() / (kFusedSeeds - 1) / kFusedSeeds);
    MESSAGE("without ", sensors[0], ": worse by ", gain_m.mean(), " ± ", standard_error_m, " m");
    // A sensor that has nothing to add gains nothing, give or take the luck of the seeds.
    CHECK(gain_m.mean() > -2 * standard_error_m);
  }
}

}  // namespace reckon::test
