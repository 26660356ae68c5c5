#pragma once

#include "estimator/geometry/relative_pose.hpp"
#include "estimator/window/problem.hpp"

namespace reckon {

/// Takes the filter's prior, which must be of the problem's frames. With `free_shifts`, one for each frame,
/// it leaves the length of that path open, as a single camera that starts must.
void set_prior(WindowProblem& problem, const WindowPrior& prior, const std::vector<Vec3>& free_shifts = {});

/// How far the poses and the scale are from the prior's.
[[nodiscard]] Eigen::VectorXd prior_error(const WindowProblem& problem);

/// What the prior expects of the newest frame, if the others are where the window has them.
struct PoseForecast {
  Pose T_oldest_camera;
  Eigen::Matrix<double, 6, 6> covariance;
};
[[nodiscard]] PoseForecast forecast_newest(const WindowProblem& problem);

using PoseError = Vec6;
[[nodiscard]] Pose moved(const Pose& pose, const PoseError& error);

/// The inverse of a covariance or an information matrix.
[[nodiscard]] Eigen::MatrixXd inverse_of(const Eigen::MatrixXd& symmetric);
/// Reads the lower triangle. Nothing unless it is positive definite.
[[nodiscard]] std::optional<Eigen::VectorXd> solve_symmetric(const Eigen::MatrixXd& matrix,
                                                             const Eigen::VectorXd& right);

}  // namespace reckon
