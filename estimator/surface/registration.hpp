#pragma once

#include "estimator/local_surface.hpp"

namespace reckon {

struct Registration {
  /// From the camera of `seen` to that of `known`.
  RelativePose pose;
  int inliers = 0;
  /// Of the distances between the inliers' two positions.
  double median_residual_m = 0;
};

/// Nothing unless the two show the same place, and in one way only. The same surfaces give the same result.
[[nodiscard]] std::optional<Registration> register_surfaces(const LocalSurface& known,
                                                            const LocalSurface& seen);

/// A cheap guess, for choosing which of many to register: the larger, the more likely that they overlap.
[[nodiscard]] double likeness(const LocalSurface& known, const LocalSurface& seen);

}  // namespace reckon
