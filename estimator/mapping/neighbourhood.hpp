#pragma once

#include "estimator/mapping/loop_finder.hpp"

namespace reckon {

/// The mapped landmarks within `reach_m` of any of a submap's variables, the nearest first, and at most
/// `count`. Those that share an identity with one of its landmarks come before all, wherever they are.
[[nodiscard]] std::vector<MapKey> landmarks_around(std::span<const MapKey> submap,
                                                   const MapValues& submap_values, const MapValues& mapped,
                                                   const std::map<MapKey, MappedLandmark>& landmarks,
                                                   double reach_m, std::size_t count);

}  // namespace reckon
