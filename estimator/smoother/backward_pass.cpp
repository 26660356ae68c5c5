#include "estimator/smoother/backward_pass.hpp"

#include <Eigen/Cholesky>
#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// The turn about the vertical and the shift that take `from` to `to`.
Pose frame_between(const NavState& to, const NavState& from) {
  const Quat turn = about_down(twist_about_down(to.R_world_body * from.R_world_body.conjugate()));
  return {turn, to.p_world - turn * from.p_world};
}

}  // namespace

// The states' units differ by many orders and some have no variance, so it solves in correlations.
Eigen::MatrixXd gain_transposed(const Covariance& covariance) {
  constexpr double kJitter = 1e-13;
  constexpr double kLeastPivot = 5 * kJitter;
  const Eigen::ArrayXd variance = covariance.matrix().diagonal();
  const Eigen::VectorXd unit = (variance > 0).select(variance.rsqrt(), 0);
  Eigen::MatrixXd correlation = unit.asDiagonal() * covariance.matrix() * unit.asDiagonal();
  correlation.diagonal().setConstant(1 + kJitter);
  const Eigen::LDLT<Eigen::MatrixXd> parts(correlation);
  Eigen::MatrixXd gain = parts.transpositionsP() * (unit.asDiagonal() * covariance.cross_with_mark());
  parts.matrixL().solveInPlace(gain);
  // A new keyframe is a function of the vehicle's state. What is left of its variance is round-off.
  const Eigen::ArrayXd pivots = parts.vectorD();
  gain.array().colwise() *= (pivots > kLeastPivot).select(pivots.inverse(), 0);
  parts.matrixU().solveInPlace(gain);
  return unit.asDiagonal() * (parts.transpositionsP().transpose() * gain);
}

BackwardPass::BackwardPass(Eigen::VectorXd newest_error) : error_(std::move(newest_error)) {}

NavState BackwardPass::step(const SmootherNode& filtered, const Eigen::Ref<const Eigen::VectorXd>& correction,
                            const Eigen::Ref<const Eigen::MatrixXd>& gain) {
  // A filter that ran away has nothing to tell of the time before.
  if (!error_.allFinite()) error_.setZero();
  const SmootherNode smoothed{plus(filtered.state, error_.head<kNavSize>()), filtered.moves_frame};
  if (later_.moves_frame) T_newest_here_ = T_newest_here_ * frame_between(later_.state, smoothed.state);
  later_ = smoothed;
  error_ = (correction + gain.transpose().lazyProduct(error_)).eval();
  return in_frame(T_newest_here_, smoothed.state);
}

}  // namespace reckon
