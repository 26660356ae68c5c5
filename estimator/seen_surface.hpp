#pragma once

#include "estimator/local_surface.hpp"

namespace reckon {

/// A view's surface, and what the filter already knows of how it lies to earlier ones.
struct SeenSurface {
  LocalSurface surface;
  /// Views of one number are joined by unbroken optical flow.
  std::uint64_t flow_run = 0;
  /// The stamp of the frame that it was bridged from.
  TimeNs bridged_from_ns = kNever;
};

}  // namespace reckon
