#pragma once

#include "estimator/window/solver.hpp"
#include "estimator/window/tracks.hpp"

namespace reckon {

/// Starts a single camera from the window's oldest and newest frames. Each pose that two views allow is tried
/// against the frames between them and against the filter's prior, which tells the two of a plane apart.
///
/// On success the poses, the points and the unit baseline are set. It fails, and changes nothing that
/// matters, while there is too little parallax or two answers fit alike.
bool start_from_two_views(WindowProblem& problem, Tracks& tracks, const WindowPrior& prior,
                          ReducedSystem& system, double tolerance_px);

}  // namespace reckon
