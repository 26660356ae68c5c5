#pragma once

#include <deque>

#include "estimator/window/problem.hpp"

namespace reckon::test {

struct ProblemPlan {
  bool stereo = true;
  bool sonar = true;
  int frames = 8;
  int points = 60;
};

/// A window over uneven ground with noise and outliers, which starts well away from its optimum.
struct RandomProblem : WindowProblem {
  RandomProblem(std::uint64_t seed, const ProblemPlan& plan);
  RandomProblem(const RandomProblem&) = delete;
  RandomProblem& operator=(const RandomProblem&) = delete;
  ~RandomProblem() = default;

  std::deque<ScenePoint> owned_points;
};

}  // namespace reckon::test
