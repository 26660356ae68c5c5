#include <doctest/doctest.h>

#include "support/dives.hpp"

namespace reckon::test {
namespace {

/// The most that the smooth pose moves in one step beyond what the velocity explains, as a speed.
double worst_smooth_slip_m_s(const Result& result) {
  double worst = 0;
  for (std::size_t k = 1; k < result.poses.size(); ++k) {
    const PoseEstimate& from = result.poses[k - 1];
    const PoseEstimate& to = result.poses[k];
    const Vec3 step_m = to.T_smooth_body.translation - from.T_smooth_body.translation;
    worst = std::max(
        worst, (step_m / to_seconds(to.time_ns - from.time_ns) - (from.v_world + to.v_world) / 2).norm());
  }
  return worst;
}

}  // namespace

TEST_CASE("without bottom lock the uncertainty grows and on relock only the corrected pose jumps") {
  Scenario scenario = usual_scenario(1, 200);
  scenario.faults[kDvl].dropouts_s = {{60, 130}};
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  CHECK(result.at(70).valid());
  CHECK(result.at(129).validity == Validity::unaided);
  CHECK(result.at(131).valid());
  CHECK(result.at(129).position_sigma_m().x() > 2 * result.at(59).position_sigma_m().x());
  CHECK(result.at(131).jump_count > result.at(129).jump_count);
  CHECK(worst_smooth_slip_m_s(result) < 0.201);
  CHECK(worst_position_sigmas(simulation, result) < 4);
}

TEST_CASE("a fix that moves the corrected pose is counted with its size and leaves the smooth one") {
  Scenario scenario = random_scenario(
      2, {SensorType::imu, SensorType::dvl, SensorType::ahrs, SensorType::depth, SensorType::fix});
  scenario.path = {{{{0, 0, 10}, std::nullopt, 0, 60}}};
  scenario.rig.start = StartPose{{}, {5, 5, 0.1}, Vec3::Constant(0.01)};
  scenario.faults[4] = {.dropouts_s = {{0, 30}}, .fix_sigma_m = 0.05};
  const Simulation simulation(scenario);
  const Result result = estimate(simulation);
  const PoseEstimate& before = result.at(29.9);
  const PoseEstimate& after = result.at(50);
  REQUIRE(position_error(simulation, before).norm() > 2);
  CHECK(after.jump_count == before.jump_count + 1);
  CHECK((after.last_jump_m - position_error(simulation, before)).norm() < 0.3);
  CHECK((after.T_smooth_body.translation - before.T_smooth_body.translation).norm() < 0.15);
  CHECK(std::abs(after.T_smooth_body.translation.z() - 10) < 0.05);
}

TEST_CASE("the validity flag follows its limits") {
  Scenario scenario = usual_scenario(1, 60);
  scenario.faults[kDvl].dropouts_s = {{20, 50}};
  const Simulation simulation(scenario);
  const auto validity_with = [&](double Settings::*limit, double value) {
    Settings settings;
    settings.*limit = value;
    const Result result = estimate(simulation.rig(), measurements_of(simulation), settings);
    CHECK(result.at(19).valid());
    return result.at(49).validity;
  };
  CHECK(validity_with(&Settings::max_unaided_s, 10) == Validity::unaided);
  CHECK(validity_with(&Settings::max_velocity_sigma_m_s, 0.03) == Validity::velocity_uncertain);
  CHECK(validity_with(&Settings::max_position_sigma_m, 1) == Validity::position_uncertain);
}

TEST_CASE("each sensor's status says what has become of it") {
  using enum SensorType;
  Scenario scenario = random_scenario(1, {imu, dvl, ahrs, depth, fix, gyro}, 40);
  scenario.faults[1].dropouts_s = scenario.faults[2].dropouts_s = {{30, 1000}};
  scenario.faults[4].dropouts_s = {{0, 1000}};
  const Result result = estimate(Simulation(scenario));
  std::string conditions;
  for (const SensorStatus& status : result.status) (conditions += name_of(status.condition)) += ' ';
  CHECK(conditions == "ok unusable silent ok waiting unused ");
  CHECK(result.status[3].rate_hz == doctest::Approx(5));
  CHECK(!result.poses.back().geodetic.has_value());
}

}  // namespace reckon::test
