#include <doctest/doctest.h>

#include "estimator/aiding/relative_poses.hpp"
#include "estimator/geometry/rotation.hpp"
#include "estimator/motion/models.hpp"
#include "estimator/window/prior.hpp"
#include "estimator/window/range_error.hpp"
#include "estimator/window/solver.hpp"
#include "simulator/random.hpp"
#include "window/problems.hpp"

namespace reckon::test {
namespace {

constexpr double kNudge = 1e-6;

/// The derivative of `value` by one of the window's errors.
double slope_by(WindowProblem& problem, int error, const std::function<double()>& value) {
  const auto nudge = [&](double step) {
    if (error == 0) {
      problem.scale += step;
    } else {
      Pose& pose = problem.poses[(error + 5) / 6];
      pose = moved(pose, step * PoseError::Unit((error + 5) % 6));
    }
    return value();
  };
  const double above = nudge(kNudge);
  const double below = nudge(-2 * kNudge);
  nudge(kNudge);
  return (above - below) / (2 * kNudge);
}

/// A tumbling filter with four keyframes, whose first parameter is the scale.
Filter filter_with_keyframes(Random& random) {
  Filter filter({1, 4, 0});
  filter.add_parameter(0.1);
  filter.start({from_rpy({0.3, -0.4, 2}), {1, 0.5, -0.2}, {30, -20, 10}}, 0.01 * NavMatrix::Identity());
  for (TimeNs time_ns = 0; time_ns < 4; ++time_ns) {
    filter.predict(constant_velocity(filter.nav(), {0.3, random.normal(Vec3::Constant(0.2))}, Earth(),
                                     {1e-4 * Mat3::Identity(), 1e-2 * Mat3::Identity()}));
    filter.add_keyframe({time_ns, {from_rpy({1, 2, 3}), Vec3::Zero()}});
  }
  return filter;
}

}  // namespace

TEST_CASE("a sighting's derivatives are the numeric ones") {
  RandomProblem problem(3, {.points = 5});
  for (ScenePoint* point : problem.points) {
    for (const Sighting& sighting : point->sightings) {
      const Reprojection found = Cameras(problem).linearise(*point, sighting);
      for (int axis = 0; axis < 2; ++axis) {
        const auto error = [&] { return Cameras(problem).error_px(*point, sighting)[axis]; };
        CHECK(found.error_px[axis] == doctest::Approx(error()));
        for (int k = 0; k < 6 && sighting.frame > problem.first_frame; ++k) {
          const int index = window_error_index(sighting.frame - problem.first_frame) + k;
          CHECK(std::abs(found.per_pose(axis, k) - slope_by(problem, index, error)) < 1e-4);
        }
        for (int k = 0; k < 3; ++k) {
          point->coordinates[k] += kNudge;
          CHECK(std::abs(found.per_point(axis, k) - (error() - found.error_px[axis]) / kNudge) < 1e-2);
          point->coordinates[k] -= kNudge;
        }
      }
    }
  }
}

TEST_CASE("a beam's derivatives are the numeric ones") {
  for (const bool stereo : {true, false}) {
    RandomProblem problem(4, {.stereo = stereo, .points = 0});
    problem.scale = 1.3;
    for (const Patch& patch : problem.patches) {
      for (const PatchBeam& beam : patch.beams) {
        Eigen::VectorXd found = Eigen::VectorXd::Zero(problem.error_count());
        range_error_m(problem, patch, beam, &found);
        for (int error = 0; error < found.size(); ++error) {
          CHECK(std::abs(found[error] - slope_by(problem, error, [&] {
                           return range_error_m(problem, patch, beam);
                         })) < 1e-6);
        }
      }
    }
  }
}

TEST_CASE("a factor predicts how the cost grows and says nothing of what images cannot show") {
  for (const bool stereo : {true, false}) {
    RandomProblem problem(5, {.stereo = stereo, .sonar = false});
    problem.sigma_px = 30;  // Huber's loss is then quadratic throughout.
    problem.baseline.reset();
    ReducedSystem system;
    solve_window(problem, system, {30, 1e-12});
    system.begin(problem, 0);
    for (ScenePoint* point : problem.points) {
      point->guess_sigma = 1e3;
      system.add_point(*point, Cameras(problem), problem.sigma_px, false);
    }
    WindowFactor factor(problem.count());
    system.take_root(factor);
    // Never the metre, and for one camera not even its own unit.
    CHECK(factor.rows == problem.error_count() - (stereo ? 1 : 2));

    const auto least_cost = [&] {
      double sum = 0;
      for (ScenePoint point : problem.owned_points) {
        for (int repeat = 0; repeat < 5; ++repeat) fit_point(point, Cameras(problem), problem.sigma_px);
        sum += fit_point(point, Cameras(problem), problem.sigma_px).squared_sum_px / square(problem.sigma_px);
      }
      return sum;
    };
    const double before = least_cost();
    Random random(6, "step");
    Eigen::VectorXd step(problem.error_count());
    for (double& error : step) error = random.normal(0.003);
    for (int k = 1; k < problem.count(); ++k)
      problem.poses[k] = moved(problem.poses[k], step.segment<6>(window_error_index(k)));
    const auto residual = factor.residual.head(factor.rows);
    const double predicted =
        (factor.root.topLeftCorner(step.size(), factor.rows).transpose().lazyProduct(step) - residual)
            .squaredNorm();
    CHECK(predicted - residual.squaredNorm() ==
          doctest::Approx(least_cost() - before).epsilon(0.03).scale(0));
  }
}

TEST_CASE("a factor moves the filter as it moves the window's prior and tells it nothing of the world") {
  Random random(7, "factor");
  Filter filter = filter_with_keyframes(random);
  WindowPrior prior(3);
  describe_keyframes(filter, kNavSize, std::nullopt, prior);
  REQUIRE(prior.count == 4);

  WindowFactor factor(3);
  static_cast<WindowPoses&>(factor) = prior;
  factor.rows = 12;
  for (double& entry : factor.root.reshaped()) entry = random.normal(20);
  for (double& entry : factor.residual) entry = random.normal(0.01);
  const Eigen::MatrixXd root = factor.root.leftCols(factor.rows);
  const Eigen::MatrixXd expected =
      inverse_of(inverse_of(prior.covariance) + root.lazyProduct(root.transpose()));
  const Eigen::VectorXd evidence = root.lazyProduct(factor.residual.head(factor.rows));
  const Eigen::VectorXd step = expected.lazyProduct(evidence);

  const FactorRows rows(factor, filter, kNavSize, ScaleDirection::estimate);
  REQUIRE(rows.is_complete());
  for (int row = 0; row < rows.count(); ++row) {
    Eigen::VectorXd jacobian = Eigen::VectorXd::Zero(filter.covariance().size());
    CHECK(rows.fill(row, jacobian) == doctest::Approx(factor.residual[row]));
    Vec3 per_shift = Vec3::Zero();
    Vec3 per_turn = Vec3::Zero();
    for (const MapState& item : filter.map()) {
      const Vec3 per_position = jacobian.segment<3>(item.position_index());
      per_shift += per_position;
      per_turn += jacobian.segment<3>(item.index) + item.T_world_item.translation.cross(per_position);
    }
    CHECK(per_shift.norm() + per_turn.norm() < 1e-9);
  }

  filter.update(rows);
  WindowPrior after(3);
  describe_keyframes(filter, kNavSize, std::nullopt, after);
  CHECK((after.covariance - expected).norm() < 0.01 * expected.norm());
  for (int k = 1; k < 4; ++k) {
    const PoseError moved_by = pose_error(after.frames[k].T_oldest_camera, prior.frames[k].T_oldest_camera);
    CHECK((moved_by - step.segment<6>(window_error_index(k))).norm() < 0.01 * step.norm());
  }
  filter.remove_keyframes_before(1);
  CHECK(!FactorRows(factor, filter, kNavSize, ScaleDirection::estimate).is_complete());
}

}  // namespace reckon::test
