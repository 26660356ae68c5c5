#include "estimator/window/solver.hpp"

#include "estimator/window/prior.hpp"
#include "estimator/window/range_error.hpp"

namespace reckon {
namespace {

/// The prior of an IMU is very stiff between neighbouring frames, so even slight damping slows all else.
constexpr double kLeastDamping = 1e-10;
constexpr double kDampingFactor = 100;

/// Moves all variables by `sign` times the step. Turns are undone exactly as well.
void take_step(WindowProblem& problem, const ReducedSystem& system, const Eigen::VectorXd& step,
               double sign) {
  problem.scale += sign * step[0];
  for (int frame = 1; frame < problem.count(); ++frame) {
    problem.poses[frame] = moved(problem.poses[frame], sign * step.segment<6>(window_error_index(frame)));
  }
  for (std::size_t k = 0; k < problem.points.size(); ++k) {
    problem.points[k]->coordinates += sign * system.point_step(k, step);
  }
  for (std::size_t k = 0; k < problem.patches.size(); ++k) {
    problem.patches[k].offset_m += sign * system.patch_step(k, step);
  }
}

}  // namespace

double window_cost(const WindowProblem& problem) {
  const Eigen::VectorXd error = prior_error(problem);
  double sum = error.dot(problem.prior_information.transpose().lazyProduct(error));
  const Cameras cameras(problem);
  for (const ScenePoint* point : problem.points) {
    sum += square((point->inverse_depth() - point->guess) / point->guess_sigma);
    for (const Sighting& sighting : point->sightings) {
      sum += huber_loss(cameras.error_px(*point, sighting).squaredNorm() / square(problem.sigma_px));
    }
  }
  for (const Patch& patch : problem.patches) {
    sum += square(patch.offset_m / patch.offset_sigma_m);
    for (const PatchBeam& beam : patch.beams) {
      sum += huber_loss(square(range_error_m(problem, patch, beam) / beam.sigma_m));
    }
  }
  if (const auto& baseline = problem.baseline) {
    const double share =
        baseline->shift.dot(problem.pose(baseline->frame).translation) / baseline->shift.squaredNorm();
    sum += square((share - 1) / baseline->sigma);
  }
  return sum / 2;
}

double solve_window(WindowProblem& problem, ReducedSystem& system, const SolverLimits& limits) {
  double cost = window_cost(problem);
  double damping = kLeastDamping;
  for (int iteration = 0; iteration < limits.iterations; ++iteration) {
    const Cameras cameras(problem);
    system.begin(problem, damping);
    system.add_prior(problem);
    for (const ScenePoint* point : problem.points) system.add_point(*point, cameras, problem.sigma_px, true);
    system.add_lengths(problem);
    const auto step = system.solve();
    if (step) take_step(problem, system, *step, 1);
    const double gain = step ? cost - window_cost(problem) : -cost;
    if (gain >= 0) {
      cost -= gain;
      damping = std::max(damping / 10, kLeastDamping);
    } else {
      if (step) take_step(problem, system, *step, -1);
      damping = std::max(damping * kDampingFactor, 1e-6);
    }
    if (std::abs(gain) < limits.least_gain * cost) break;
  }
  return cost;
}

}  // namespace reckon
