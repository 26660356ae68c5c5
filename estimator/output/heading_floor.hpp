#pragma once

#include "estimator/output/pose_estimate.hpp"

namespace reckon {

/// Keeps the published heading variance from falling while nothing measures the heading.
///
/// The filter's own never goes below that of its last heading source. It does give back drift as it learns
/// the gyro's bias from tilts and turns; but that rests on a flawless mounting and scale, so no credit is
/// taken for it.
class HeadingFloor {
 public:
  /// `last_source_ns` is when a heading source was last used.
  void apply(PoseEstimate& estimate, TimeNs last_source_ns) {
    double& variance = estimate.covariance(5, 5);
    if (last_source_ns == last_source_ns_) variance = std::max(variance, floor_);
    floor_ = variance;
    last_source_ns_ = last_source_ns;
  }

 private:
  TimeNs last_source_ns_ = kNever;
  double floor_ = 0;
};

}  // namespace reckon
