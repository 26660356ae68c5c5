#include <doctest/doctest.h>
#include <malloc.h>

#include "estimator/geometry/rotation.hpp"
#include "support/lagged_dive.hpp"
#include "support/small_survey.hpp"
#include "support/stereo_scenario.hpp"

namespace reckon::test {
namespace {

/// Far from the origin and with no compass, so the frame moves at each fix from 30 s on until north is known.
Scenario late_fix_scenario() {
  using enum SensorType;
  Scenario scenario = random_scenario(11, {imu, dvl, depth, fix}, 70);
  for (Waypoint& waypoint : scenario.path.waypoints) waypoint.position_m += Vec3(700, -400, 0);
  scenario.rig.sensors[0].gyroscope.bias_sigma.setConstant(1e-4);
  scenario.faults[3].dropouts_s = {{0, 30}};
  return scenario;
}

/// In metres or radians, whichever is more.
double pose_gap(const Pose& a, const Pose& b) {
  return std::max((a.translation - b.translation).norm(), a.rotation.angularDistance(b.rotation));
}

/// At the default lag, and without those that are still waiting at the end.
std::vector<LaggedPose> lagged_poses(const Simulation& simulation, const Measurements& all) {
  const Settings settings;
  std::vector<LaggedPose> poses;
  LagSmoother smoother(simulation.rig(), settings, [&](const LaggedPose& pose) { poses.push_back(pose); });
  for (const Measurement& measurement : all) smoother.add({measurement, true});
  return poses;
}

}  // namespace

TEST_CASE("with a lag longer than the dive the lag smoother equals the full one") {
  Scenario blind_to_turns = stereo_scenario(5, true);
  blind_to_turns.remove("imu0");
  for (const Scenario& scenario :
       {late_fix_scenario(), stereo_scenario(5, true), blind_to_turns, small_survey(80)}) {
    const Simulation simulation(scenario);
    const LaggedDive dive(simulation, {.smoothing_lag_s = 200});
    double worst = 0;
    int compared = 0;
    for (const LaggedPose& pose : dive.lagged) {
      // At the very end the full smoother has two nodes of one time, and gives the later.
      if (!dive.full.contains(pose.time_ns) || pose.hindsight_s == 0) continue;
      worst = std::max(worst, pose_gap(pose.T_world_body, dive.full.at(pose.time_ns)));
      ++compared;
    }
    CHECK(compared > 12);
    CHECK(worst < 1e-9);
  }
}

TEST_CASE("lagged poses come in order after the lag and lie between live and smoothed") {
  using enum SensorType;
  Scenario scenario = random_scenario(4, {imu, dvl, depth, ahrs, fix}, 100);
  scenario.faults[1].dropouts_s = {{30, 70}};
  scenario.faults[4].dropouts_s = {{25, 75}};
  const Simulation simulation(scenario);
  double shorter_rmse = 1e9;
  // The longer lag has more nodes than one pays for, and so skips passes.
  for (const double lag_s : {10, 25}) {
    const LaggedDive dive(simulation, {.smoothing_lag_s = lag_s});
    const Vec3 rmse = dive.rmse();
    CHECK(rmse[1] < 0.8 * std::min(rmse[0], shorter_rmse));
    CHECK(rmse[2] < rmse[1]);
    shorter_rmse = rmse[1];

    const TimeNs flushed_ns = dive.lagged.back().time_ns - to_ns(lag_s + 0.5);
    for (std::size_t k = 1; dive.lagged.at(k).time_ns < flushed_ns; ++k) {
      const LaggedPose& pose = dive.lagged[k];
      REQUIRE(std::abs(to_seconds(pose.time_ns - dive.lagged[k - 1].time_ns) - 0.3) < 0.15);
      REQUIRE(std::abs(dive.delays_s[k] - lag_s - 0.15) < 0.151);
      REQUIRE(std::abs(pose.hindsight_s - lag_s) < 0.3);
      const Vec3 error =
          pose.T_world_body.translation - simulation.truth(pose.time_ns).T_world_frame.translation;
      REQUIRE(error.cwiseQuotient(pose.filter_sigma_m.value_or(Vec3::Ones())).cwiseAbs().maxCoeff() < 4.5);
    }
  }
}

TEST_CASE("a short lag has what the camera has seen and the filter has yet to fuse") {
  Scenario scenario = stereo_scenario(8, true);
  scenario.rig.start = StartPose{{}, Vec3::Constant(1e-4), Vec3::Constant(1e-4)};
  const Simulation simulation(scenario);
  const Vec3 rmse = LaggedDive(simulation, {.smoothing_lag_s = 1}).rmse();
  CHECK(rmse[1] < 0.75 * rmse[0]);
  CHECK(rmse[1] < 1.5 * rmse[2]);
}

TEST_CASE("an AHRS that never gives a heading costs no hindsight") {
  using enum SensorType;
  const Simulation simulation(random_scenario(2, {imu, dvl, ahrs, depth}, 15));
  Measurements all = measurements_of(simulation);
  tamper(all, kAhrs, 0, 1e3, [](Measurement& one) { std::get<AttitudeSample>(one.sample).rpy_rad[2] = NAN; });
  const std::vector<LaggedPose> poses = lagged_poses(simulation, all);
  REQUIRE(poses.size() > 20);
  for (const LaggedPose& pose : poses) REQUIRE((pose.hindsight_s >= 10 && !pose.heading_is_true));
}

TEST_CASE("a first fix places the poses that are still waiting") {
  const Simulation simulation(late_fix_scenario());
  const LaggedDive dive(simulation, {.smoothing_lag_s = 20});
  for (const LaggedPose& pose : dive.lagged) {
    const double time_s = dive_time_s(pose.time_ns);
    const double error_m =
        (pose.T_world_body.translation - simulation.truth(pose.time_ns).T_world_frame.translation).norm();
    if (time_s < 9) REQUIRE((error_m > 500 && !pose.geodetic && pose.filter_sigma_m));
    if (time_s > 13 && time_s < 30) REQUIRE((error_m < 5 && pose.geodetic && !pose.filter_sigma_m));
    if (time_s > 28) REQUIRE(pose.heading_is_true);
  }
}

TEST_CASE("the lag smoother goes on after the filter has run away and restarted") {
  const Simulation simulation(usual_scenario(1, 60));
  Measurements all = measurements_of(simulation);
  tamper(all, kImu, 20, 21.5, [](Measurement& one) { std::get<ImuSample>(one.sample).force_m_s2[0] += 60; });
  const std::vector<LaggedPose> poses = lagged_poses(simulation, all);
  const auto error_at = [&](std::size_t k) {
    return (poses.at(k).T_world_body.translation -
            simulation.truth(poses[k].time_ns).T_world_frame.translation)
        .eval();
  };
  // At about 15 s the hindsight includes the fault. The position that it cost is never found again.
  CHECK(error_at(58).norm() < 0.2);
  CHECK(error_at(150).norm() < 3);
  CHECK((error_at(180) - error_at(160)).norm() < 0.3);
}

TEST_CASE("a map's correction moves the lagged poses while its frame holds") {
  const Simulation simulation(usual_scenario(1, 5));
  const Settings settings;
  const auto last_pose = [&](const MapCorrection& correction) {
    Pose last;
    LagSmoother smoother(simulation.rig(), settings,
                         [&](const LaggedPose& pose) { last = pose.T_world_body; });
    for (const Measurement& measurement : measurements_of(simulation)) smoother.add({measurement, true});
    smoother.correct(correction);
    smoother.finish();
    return last;
  };
  const Pose T_map_filter{about_down(0.3), {5, -7, 0}};
  CHECK(pose_gap(last_pose({0, 0, T_map_filter}), T_map_filter * last_pose({})) < 1e-9);
  CHECK(pose_gap(last_pose({0, 1, T_map_filter}), last_pose({})) < 1e-9);
}

TEST_CASE("the lag smoother's memory does not grow with the dive") {
  const Simulation simulation(usual_scenario(1, 200));
  const Settings settings;
  LagSmoother smoother(simulation.rig(), settings, [](const LaggedPose&) {});
  std::size_t early_bytes = 0;
  const Measurements all = measurements_of(simulation);
  for (const Measurement& measurement : all) {
    smoother.add({measurement, true});
    if (early_bytes == 0 && dive_time_s(measurement.time_ns) > 20) early_bytes = ::mallinfo2().uordblks;
  }
  // A node takes 5 kB, and 700 more have been made.
  CHECK(::mallinfo2().uordblks < early_bytes + 30'000);
}

TEST_CASE("after an overflow there is a gap and then the same track") {
  struct Case {
    Scenario scenario;
    double from_s;
    double to_s;
    double tolerance;
  };
  // With keyframes; with a frame that moves in the gap; and with landmarks, whose filter is the largest.
  for (const Case& one : {Case{stereo_scenario(12, true), 3, 6, 2e-3},
                          Case{late_fix_scenario(), 26, 51, 1e-4}, Case{small_survey(80), 20, 50, 3e-3}}) {
    CAPTURE(one.from_s);
    const Simulation simulation(one.scenario);
    const Settings settings{.queue_capacity = 128, .max_keyframes = 5, .smoothing_lag_s = 2};
    const LaggedDive steady(simulation, settings);
    const LaggedDive stalled(simulation, settings, {{one.from_s, one.to_s}});
    CHECK(steady.overflows() == 0);
    CHECK(stalled.overflows() == 1);
    CHECK(std::ranges::is_sorted(stalled.lagged, {}, &LaggedPose::time_ns));
    const auto count_within = [&](double first_s, double last_s) {
      return std::ranges::count_if(stalled.lagged, [&](const LaggedPose& pose) {
        return dive_time_s(pose.time_ns) > first_s && dive_time_s(pose.time_ns) < last_s;
      });
    };
    CHECK(count_within((one.from_s + one.to_s) / 2, one.to_s) == 0);
    CHECK(count_within(one.to_s, one.to_s + 5) >= 15);
    // Within the lag of the end, the hindsight is the full smoother's, but for the interpolation.
    for (const LaggedPose& pose : std::span(stalled.lagged).last(6)) {
      const Vec3 full_m = LaggedDive::position_at(steady.full, pose.time_ns);
      CHECK((pose.T_world_body.translation - full_m).norm() < one.tolerance);
    }
  }
}

TEST_CASE("a navigator that sheds its views keeps its keyframes and its estimate") {
  const Simulation simulation(stereo_scenario(3, true));
  const LaggedDive dive(simulation, {});
  const Filter& before = dive.settled().filter();
  Navigator shed = dive.settled();
  shed.shed_views();
  const auto keyframes = std::ranges::count(before.map(), MapState::Kind::keyframe, &MapState::kind);
  CHECK(keyframes < std::ssize(before.map()));
  CHECK(std::ssize(shed.filter().map()) == keyframes);
  CHECK(shed.open_submap() == nullptr);
  CHECK(shed.filter().variance(kPosition) == before.variance(kPosition));
}

}  // namespace reckon::test
