#pragma once

#include "estimator/window/solver.hpp"
#include "estimator/window/tracks.hpp"

namespace reckon {

/// The distance from the oldest frame to the newest, if the filter knows it. A start takes its unit from
/// that, or else from the distance at which the scene was last seen.
[[nodiscard]] std::optional<double> known_baseline(const WindowPrior& prior);

/// Starts a single camera from the window's oldest and newest frames. Each pose that two views allow is tried
/// against the frames between them and against the filter's prior, which tells the two of a plane apart.
///
/// On success the poses, the points and the unit baseline are set. It fails, and changes nothing that
/// matters, while there is too little parallax or two answers fit alike.
bool start_from_two_views(WindowProblem& problem, Tracks& tracks, const WindowPrior& prior,
                          ReducedSystem& system, double tolerance_px);

/// Before that start: if the camera has only turned, it sets the poses and is true. Whatever the depths are,
/// that holds an IMU still.
bool place_at_rest(WindowProblem& problem, const Tracks& tracks, double tolerance_px);

}  // namespace reckon
