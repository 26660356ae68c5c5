#pragma once

#include "estimator/mapping/joint.hpp"

namespace reckon {

/// A landmark of the map, and the submaps that have held it. Those of a loaded map have −1.
struct MappedLandmark {
  LandmarkRecord record;
  std::int64_t first_submap = -1;
  std::int64_t last_submap = -1;
};

struct FoundLoop {
  /// Each recent landmark, and the earlier one that it is.
  std::vector<std::pair<MapKey, MapKey>> pairs;
  /// There was a match, but chance could have given it, or another fitted as well.
  bool was_refused = false;
};

/// Matches the landmarks first seen from `recent_submap` on with earlier ones, by joint compatibility. All
/// the joint's landmarks must be in `landmarks`. `size_m` is how far two views of one landmark may differ.
[[nodiscard]] FoundLoop find_loop(const Joint& joint, const std::map<MapKey, MappedLandmark>& landmarks,
                                  std::int64_t recent_submap, double size_m);

}  // namespace reckon
