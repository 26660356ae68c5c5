#pragma once

#include "estimator/mapping/patch_store.hpp"
#include "estimator/mapping/tie.hpp"

namespace reckon {

/// A view with its surface, as the mapper weighs it against the patches.
struct Sighted {
  MapKey key = 0;
  SeenSurface seen;
  Footprint footprint;
  /// True metres for each of the calibration's.
  double scale = 1;
  double scale_sigma = 0;
};

/// Registers a view with the patches that its field of view may reach, by the map and its covariance. The
/// strongest come first. `joint` has the view, and `values` the patches that the joint has not.
[[nodiscard]] std::vector<Tie> find_ties(const Sighted& view, const Joint& joint, const MapValues& values,
                                         const PatchStore& patches);

/// The same with those that look most like it, wherever they are.
[[nodiscard]] std::vector<Tie> find_ties_anywhere(const Sighted& view, const PatchStore& patches);

/// Whether it is rich and well spread enough for a landmark, and apart from those there are. One that has
/// been tied to none may lie closer to them, since they are evidently of no use from there.
[[nodiscard]] bool deserves_patch(const Sighted& view, bool is_tied, const Joint& joint,
                                  const PatchStore& patches);

}  // namespace reckon
