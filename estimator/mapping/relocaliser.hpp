#pragma once

#include "estimator/mapping/loop_finder.hpp"

namespace reckon {

/// Throws std::invalid_argument, with the cause, for a map that contradicts itself.
void check_saved_map(const SavedMap& map);

/// How a dive and an earlier map come to share one frame. That is the map's, except in what only the dive has
/// tied to the Earth.
struct Relocation {
  /// Each of the dive's landmarks, and the map's that it is.
  std::vector<std::pair<MapKey, MapKey>> pairs;
  Pose T_shared_dive;
  Pose T_shared_map;
  /// Whether each gives up what it knew of its place, its heading and its depth.
  std::array<bool, 3> dive_releases{};
  std::array<bool, 3> map_releases{};
};

/// For a dive that lies in a map as `T_map_own` says. Each `is_tied` is that of a frame.
[[nodiscard]] Relocation relocation_by(const Pose& T_map_own, const std::array<bool, 3>& own_is_tied,
                                       const std::array<bool, 3>& map_is_tied);

/// Looks for the landmarks of `near` in a map. `is_tied` is the dive's.
[[nodiscard]] std::optional<Relocation> relocalise(const Joint& near,
                                                   const std::map<MapKey, MappedLandmark>& landmarks,
                                                   const std::array<bool, 3>& is_tied, double size_m,
                                                   const SavedMap& map);

/// Holds a vehicle loosely at its value, so that a chain which has given up its own place can still be
/// solved.
[[nodiscard]] LocalMap loose_hold(MapKey vehicle, const MapValue& value);

}  // namespace reckon
