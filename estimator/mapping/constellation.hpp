#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon {

struct Star {
  Vec3 position_m = Vec3::Zero();
  /// Along each axis, relative to the stars around it.
  double sigma_m = 0;
  /// The sensor's; −1 if it gives none.
  double id = -1;
};

struct Placement {
  /// A turn about the vertical, and a shift.
  Pose T_map_own;
  /// Indices, in `own` and in `map`. They rise in the first, and neither repeats.
  std::vector<std::pair<int, int>> pairs;
};

/// Lays a few dozen landmarks, of which some are clutter or new, onto a map of thousands, with no prior on
/// the place. With `knows_heading` the two frames share their north to within 15°.
///
/// It gives nothing if chance could have made the match, or if another place fits nearly as well. Its work is
/// limited, and the same input gives the same answer.
[[nodiscard]] std::optional<Placement> find_constellation(std::span<const Star> own,
                                                          std::span<const Star> map, bool knows_heading);

}  // namespace reckon
