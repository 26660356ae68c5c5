#include <doctest/doctest.h>

#include <Eigen/Cholesky>

#include "estimator/aiding/point_position.hpp"
#include "estimator/geometry/rotation.hpp"
#include "estimator/smoother/node_chain.hpp"
#include "support/dives.hpp"

namespace reckon::test {
namespace {

double smoothed_rmse(const Simulation& simulation, const Result& result) {
  double sum = 0;
  for (const StampedPose& pose : result.smoothed) {
    sum += (simulation.truth(pose.time_ns).T_world_frame.translation - pose.T_world_body.translation)
               .squaredNorm();
  }
  return std::sqrt(sum / static_cast<double>(result.smoothed.size()));
}

}  // namespace

TEST_CASE("the smoother agrees with batch least squares on a linear problem") {
  // Constant velocity with a known attitude, and a position at most steps. The batch solves all at once.
  using Eigen::MatrixXd;
  constexpr Eigen::Index kSteps = 30;
  constexpr double kDt = 0.5;
  constexpr double kDensity = 0.04;
  constexpr double kSigma = 0.7;
  for (const int steps_per_node : {1, 5}) {
    Random random(9, "linear");
    Filter filter({0, 0, 0, true});
    NavMatrix prior = NavMatrix::Zero();
    prior.diagonal().segment<6>(kVelocity).setConstant(4);
    filter.start({}, prior);
    MemorySpool spool;
    NodeChain chain(spool, 0);

    // Unknowns: velocity and position at each step; one column for each axis.
    MatrixXd information = MatrixXd::Zero(2 * kSteps + 2, 2 * kSteps + 2);
    MatrixXd evidence = MatrixXd::Zero(2 * kSteps + 2, 3);
    information(0, 0) = information(1, 1) = 0.25;
    MatrixXd motion(2, 4);
    motion << -1, 0, 1, 0, -kDt, -1, 0, 1;
    MatrixXd process(2, 2);
    process << kDt, kDt * kDt / 2, kDt * kDt / 2, kDt * kDt * kDt / 3;
    const MatrixXd weighted = MatrixXd(kDensity * process).ldlt().solve(motion);

    for (Eigen::Index step = 0; step <= kSteps; ++step) {
      if (step > 0) {
        filter.predict(
            constant_velocity(filter.nav(), {kDt}, Earth(), {Mat3::Zero(), kDensity * Mat3::Identity()}));
        information.block(2 * step - 2, 2 * step - 2, 4, 4) += motion.transpose() * weighted;
      }
      if (step % 7 != 3) {
        const Vec3 seen =
            Vec3(1, -0.5, 0.1) * static_cast<double>(step) + random.normal(Vec3::Constant(kSigma));
        filter.update(observe_position(filter.nav(), Vec3::Zero(), 0, 3, seen, kSigma));
        information(2 * step + 1, 2 * step + 1) += 1 / square(kSigma);
        evidence.row(2 * step + 1) = seen / square(kSigma);
      }
      if (step % steps_per_node == 0) {
        chain.append(filter, false);
        filter.mark();
      }
    }
    chain.smooth();
    const MatrixXd batch = information.ldlt().solve(evidence);
    REQUIRE(chain.size() == kSteps / steps_per_node + 1);
    for (Eigen::Index step = 0; step <= kSteps; step += steps_per_node) {
      const NavState smoothed = chain.node(step / steps_per_node).state;
      CHECK((smoothed.v_world - batch.row(2 * step).transpose()).norm() < 1e-7);
      CHECK((smoothed.p_world - batch.row(2 * step + 1).transpose()).norm() < 1e-7);
    }
  }
}

TEST_CASE("the smoother bridges a loss of bottom lock and gives a pose for each live one") {
  Scenario scenario = random_scenario(
      4, {SensorType::imu, SensorType::dvl, SensorType::depth, SensorType::ahrs, SensorType::fix});
  scenario.faults[1].dropouts_s = {{40, 100}};
  scenario.faults[4].dropouts_s = {{30, 110}};
  const Simulation simulation(scenario);
  const Result result = estimate_and_smooth(simulation);
  CHECK(smoothed_rmse(simulation, result) < 0.5 * position_rmse(simulation, result));

  REQUIRE(result.smoothed.size() == result.poses.size());
  double worst_step_m = 0;
  double worst_turn_rad = 0;
  for (std::size_t k = 1; k < result.smoothed.size(); ++k) {
    const auto& [from_ns, from] = result.smoothed[k - 1];
    const auto& [to_time_ns, to] = result.smoothed[k];
    REQUIRE(to_time_ns == result.poses[k].time_ns);
    const Pose step = from.inverse() * to;
    const Pose true_step =
        simulation.truth(from_ns).T_world_frame.inverse() * simulation.truth(to_time_ns).T_world_frame;
    worst_step_m = std::max(worst_step_m, (step.translation - true_step.translation).norm());
    worst_turn_rad = std::max(worst_turn_rad, step.rotation.angularDistance(true_step.rotation));
  }
  REQUIRE(result.at(101).jump_count > result.at(99).jump_count);
  CHECK(worst_step_m < 0.01);
  CHECK(worst_turn_rad < 3e-4);
}

TEST_CASE("fixes that begin late place the whole smoothed track and turn it to north") {
  for (const SensorType motion : {SensorType::imu, SensorType::ahrs}) {
    Scenario scenario =
        random_scenario(11, {motion, SensorType::dvl, SensorType::depth, SensorType::fix}, 200);
    for (Waypoint& waypoint : scenario.path.waypoints) waypoint.position_m += Vec3(700, -400, 0);
    scenario.rig.sensors[0].gyroscope.bias_sigma.setConstant(1e-4);
    scenario.faults[3].dropouts_s = {{0, 60}};
    const Simulation simulation(scenario);
    const Result result = estimate_and_smooth(simulation);
    CHECK(position_error(simulation, result.at(30)).norm() > 500);
    CHECK(smoothed_rmse(simulation, result) < 1);
  }
}

}  // namespace reckon::test
