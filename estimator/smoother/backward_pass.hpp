#pragma once

#include "estimator/filter/covariance.hpp"

namespace reckon {

/// The filter's state at an instant that a smoother has chosen.
struct SmootherNode {
  NavState state;
  /// The stretch that ends here has no duration: the world frame moved, and the vehicle did not.
  bool moves_frame = false;
};

/// P⁻¹ Σ, which leads from this node back to the one at the covariance's mark.
[[nodiscard]] Eigen::MatrixXd gain_transposed(const Covariance& covariance);

/// The Rauch-Tung-Striebel recursion, from the newest node to the oldest.
///
/// Any number of predictions and updates may lie between two nodes. The filter follows the cross-covariance
/// Σ of the two, and the correction c that those updates bring to the earlier one. Then, backwards,
///
///     xˢ[k] = x[k] ⊞ (c + Σᵀ P[k+1]⁻¹ (xˢ[k+1] ⊟ x[k+1]))
///
/// which with one prediction between the nodes is the textbook form. The state is all of the filter's,
/// keyframes and landmarks too.
class BackwardPass {
 public:
  /// `newest_error` is what is known of the newest node beyond the filter's own estimate.
  explicit BackwardPass(Eigen::VectorXd newest_error);

  /// The node's smoothed state, in the newest node's world frame. `correction` and `gain` are those that
  /// lead from it to the node before, which is the next to be given.
  NavState step(const SmootherNode& filtered, const Eigen::Ref<const Eigen::VectorXd>& correction,
                const Eigen::Ref<const Eigen::MatrixXd>& gain);

 private:
  Eigen::VectorXd error_;
  Pose T_newest_here_;
  SmootherNode later_;
};

}  // namespace reckon
