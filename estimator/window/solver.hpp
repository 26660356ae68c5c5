#pragma once

#include "estimator/window/reduced_system.hpp"

namespace reckon {

/// Half the sum of the squared errors in sigmas: the prior's, the guesses', and, under Huber's loss, those of
/// sightings and beams.
[[nodiscard]] double window_cost(const WindowProblem& problem);

struct SolverLimits {
  int iterations = 10;
  /// It stops once a step gains less than this share of the cost.
  double least_gain = 2e-4;
};

/// Levenberg-Marquardt over the poses, the scale, the points and the patches. Returns the cost it reached.
double solve_window(WindowProblem& problem, ReducedSystem& system, const SolverLimits& limits = {});

}  // namespace reckon
