#pragma once

#include "estimator/surface/sightings.hpp"

namespace reckon::surface {

/// What two surfaces have in common when one is laid on the other.
struct Overlap {
  /// Points that lie together and look alike.
  std::vector<Tie> ties;
  /// How many of the seen points lie on the known surface.
  int shared = 0;
  /// The share of those that have a tie near them. It is low if only one object or patch is the same.
  double explained = 0;
};

[[nodiscard]] Overlap overlap_of(const LocalSurface& known, const LocalSurface& seen,
                                 const SightingLists& lists, const Pose& T_known_seen);

}  // namespace reckon::surface
