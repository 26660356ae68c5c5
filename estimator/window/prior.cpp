#include "estimator/window/prior.hpp"

#include <Eigen/Cholesky>

#include "estimator/geometry/rotation.hpp"

namespace reckon {

void set_prior(WindowProblem& problem, const WindowPrior& prior, const std::vector<Vec3>& free_shifts) {
  // Ten microns and ten microradians: nothing is surer, and the equations stay well conditioned.
  constexpr double kLeastVariance = 1e-10;
  problem.prior_poses.resize(prior.count);
  for (int frame = 0; frame < prior.count; ++frame)
    problem.prior_poses[frame] = prior.frames[frame].T_oldest_camera;
  problem.prior_scale = problem.scale = prior.scale;

  const int size = window_error_count(prior.count);
  Eigen::MatrixXd covariance = prior.covariance.topLeftCorner(size, size);
  covariance.diagonal().array() = covariance.diagonal().array().abs() * (1 + 1e-9) + kLeastVariance;
  if (!free_shifts.empty()) {
    Eigen::VectorXd along = Eigen::VectorXd::Zero(size);
    for (int frame = 1; frame < prior.count; ++frame) {
      along.segment<3>(window_error_index(frame) + 3) = free_shifts[frame];
    }
    covariance += along.lazyProduct(along.transpose());
  }
  problem.prior_information = inverse_of(covariance);
}

Eigen::VectorXd prior_error(const WindowProblem& problem) {
  Eigen::VectorXd error(problem.error_count());
  error[0] = problem.scale - problem.prior_scale;
  for (int frame = 1; frame < problem.count(); ++frame) {
    error.segment<6>(window_error_index(frame)) =
        pose_error(problem.poses[frame], problem.prior_poses[frame]);
  }
  return error;
}

PoseForecast forecast_newest(const WindowProblem& problem) {
  Eigen::VectorXd error = prior_error(problem);
  error.tail<6>().setZero();
  const Eigen::Matrix<double, 6, 6> covariance =
      inverse_of(problem.prior_information.bottomRightCorner(6, 6));
  const PoseError pull = problem.prior_information.rightCols<6>().transpose().lazyProduct(error);
  return {moved(problem.prior_poses.back(), -covariance * pull), covariance};
}

Pose moved(const Pose& pose, const PoseError& error) {
  return {(exp_rotation(error.head<3>()) * pose.rotation).normalized(), pose.translation + error.tail<3>()};
}

Eigen::MatrixXd inverse_of(const Eigen::MatrixXd& symmetric) {
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(symmetric.rows(), symmetric.cols());
  Eigen::MatrixXd widened = symmetric;
  // Round-off may have left it barely indefinite.
  for (int attempt = 0; attempt < 6; ++attempt) {
    const Eigen::LLT<Eigen::MatrixXd> root(widened);
    if (root.info() == Eigen::Success) {
      root.solveInPlace(inverse);
      break;
    }
    widened.diagonal() *= 1 + 1e-8 * std::pow(100, attempt);
  }
  return inverse;
}

std::optional<Eigen::VectorXd> solve_symmetric(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& right) {
  const Eigen::LLT<Eigen::MatrixXd> root(matrix);
  Eigen::MatrixXd solution = right;
  root.solveInPlace(solution);
  if (root.info() != Eigen::Success || !solution.allFinite()) return std::nullopt;
  return solution.col(0);
}

}  // namespace reckon
