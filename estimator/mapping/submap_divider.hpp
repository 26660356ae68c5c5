#pragma once

#include "estimator/mapping/joint.hpp"

namespace reckon {

/// Turns the filter's submaps into local maps that are independent of one another. Each submap knows all that
/// came before it, through the vehicle and the landmarks that it began with; dividing that out leaves what it
/// adds.
class SubmapDivider {
 public:
  /// False if the submap does not go on from the last closed one: some were lost, the world frame has moved,
  /// or the filter has given up its place for a sensor's. Its local map then stands alone.
  [[nodiscard]] bool continues(const Submap& submap, const Joint& joint) const;
  [[nodiscard]] LocalMap local_map(const Submap& submap, const Joint& joint) const;
  void close(const Submap& submap, const Joint& joint, const DiveKeys& keys);
  [[nodiscard]] bool has_history() const { return passed_on_.has_value(); }
  void reset() { passed_on_.reset(); }

 private:
  std::optional<Joint> passed_on_;
  std::uint32_t frame_moves_ = 0;
};

}  // namespace reckon
