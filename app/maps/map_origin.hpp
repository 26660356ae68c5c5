#pragma once

#include "estimator/geometry/earth.hpp"
#include "estimator/mapping/local_map.hpp"

namespace reckon {

/// Gives a map that is about one origin its coordinates about another. That is a shift, and a slight turn,
/// since the meridians converge.
void move_to_origin(SavedMap& map, const Geodetic& from, const Geodetic& to);

}  // namespace reckon
