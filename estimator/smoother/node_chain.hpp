#pragma once

#include "estimator/filter/filter.hpp"
#include "estimator/smoother/backward_pass.hpp"
#include "estimator/smoother/spool.hpp"

namespace reckon {

/// All the nodes of a dive, with what the backward pass needs of each. Memory does not grow with the dive.
class NodeChain {
 public:
  using Node = SmootherNode;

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
