#pragma once

#include "estimator/mapping/joint.hpp"
#include "estimator/mapping/mapper.hpp"

namespace reckon {

/// A patch that a view has seen again.
struct Tie {
  MapKey patch = 0;
  MapKey view = 0;
  /// The view's camera in the patch's, in true metres.
  RelativePose pose;
  Atlas::Tie record;

  /// Its cost, with the patch as the anchor.
  [[nodiscard]] LocalMap local_map() const;
  /// Whether a joint that has both poses allows it, with slack for drift that no sensor declares.
  [[nodiscard]] bool fits(const Joint& joint) const;
  void apply(Joint& joint) const { joint.absorb(cost(joint.values), {}); }
  [[nodiscard]] Quadratic cost(const MapValues& values) const;
};

/// That of the pose of `b` in `a`, for two views of a joint.
[[nodiscard]] Eigen::Matrix<double, 6, 6> relative_covariance(const Joint& joint, MapKey a, MapKey b);

}  // namespace reckon
