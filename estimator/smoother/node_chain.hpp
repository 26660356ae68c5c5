#pragma once

#include "estimator/filter/filter.hpp"
#include "estimator/smoother/spool.hpp"

namespace reckon {

/// The Rauch-Tung-Striebel recursion, over the filter's state at chosen instants ("nodes").
///
/// Any number of predictions and updates may lie between two nodes. The filter follows the cross-covariance
/// Σ of the two, and the correction c that those updates bring to the earlier one. Then, backwards,
///
///     xˢ[k] = x[k] ⊞ (c + Σᵀ P[k+1]⁻¹ (xˢ[k+1] ⊟ x[k+1]))
///
/// which with one prediction between the nodes is the textbook form. The state is all of the filter's,
/// keyframes and landmarks too. Memory does not grow with the dive.
class NodeChain {
 public:
  struct Node {
    NavState state;
    /// The stretch that ends here has no duration: the world frame moved, and the vehicle did not.
    bool moves_frame = false;
  };

  NodeChain(Spool& spool, int parameter_count);

  /// The filter must be built for a smoother, and be marked after each call.
  void append(const Filter& filter, bool moves_frame);
  /// Replaces each state with the smoothed one, in the last node's world frame.
  void smooth();

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Node node(std::uint64_t index);

 private:
  Spool& spool_;
  int parameter_count_;
  std::uint64_t size_ = 0;
  /// Where the last record begins, and where the next will.
  std::uint64_t last_offset_ = 0;
  std::uint64_t end_offset_ = 0;
  /// The node that was last read, since records differ in length.
  std::uint64_t cursor_ = 0;
  std::uint64_t cursor_offset_ = 0;
  std::vector<double> record_;
};

}  // namespace reckon
