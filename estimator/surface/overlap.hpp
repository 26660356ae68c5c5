#pragma once

#include "estimator/surface/sightings.hpp"

namespace reckon::surface {

/// What two surfaces have in common when one is laid on the other.
struct Overlap {
  /// Points that lie together and look alike.
  std::vector<Tie> ties;
  /// Of the seen points that lie on the known surface, the share that have a tie near them.
  double explained = 0;
  /// The ties' area over that of those points. Both are low if only one object or patch is the same.
  double spread = 0;
  /// The ties' area over that of the known surface.
  double extent = 0;
};

[[nodiscard]] Overlap overlap_of(const LocalSurface& known, const LocalSurface& seen,
                                 const SightingLists& lists, const Pose& T_known_seen);

}  // namespace reckon::surface
