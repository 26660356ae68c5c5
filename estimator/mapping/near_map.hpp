#pragma once

#include "estimator/mapping/known_map.hpp"

namespace reckon {

/// The exact joint of the vehicle and the landmarks around it. Each report of a submap is joined to it and
/// matched there, which costs the same however large the map is.
///
/// Below, `map` is a submap's local map, `joint` is what with() made of it, and `recent` is the first submap
/// whose landmarks may still be matched.
class NearMap {
 public:
  [[nodiscard]] Joint with(const LocalMap& map) const;
  /// Whether the known map has landmarks that this submap may have seen, and that are not here.
  [[nodiscard]] bool lacks_neighbours(const LocalMap& map, const Joint& joint, const KnownMap& known) const;
  /// Solves the global level, to take from it what is around the submap, and the `wanted` patches. Returns
  /// the work that this took.
  double renew(const LocalMap& map, const Joint& joint, std::int64_t recent, KnownMap& known,
               std::span<const MapKey> wanted = {});
  /// After a closed submap, keeps of `joint` what the next may need.
  void move_on(const LocalMap& map, const Joint& joint, std::int64_t recent, const KnownMap& known);
  /// A level that has nothing but this.
  [[nodiscard]] GlobalLevel as_level(MapKey vehicle) const;

  /// Roughly where the filter's frame lies, for a first submap, which has no vehicle here to go by.
  Pose T_map_filter;

 private:
  Joint near_;
};

}  // namespace reckon
