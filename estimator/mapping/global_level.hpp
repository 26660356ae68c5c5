#pragma once

#include <set>

#include "estimator/mapping/elimination.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// The local maps, linked by the variables that they share: the vehicle between two that follow each other,
/// and the landmarks of a loop.
class GlobalLevel {
 public:
  struct Solution {
    /// Of the last iteration.
    Elimination elimination;
    double work = 0;
  };

  /// Its keys must have values by the next call of any other function. Returns its number.
  std::size_t add(LocalMap map);
  /// Two landmarks are one.
  void rename(MapKey from, MapKey to);
  /// Joins a map with the one that it shares most landmarks with, if those are enough and the result is small
  /// enough. Vehicles between them are then eliminated, except `newest`. Returns the joined map's number.
  std::optional<std::size_t> join(std::size_t number, MapKey newest, const Settings& settings);
  /// Gauss-Newton over all the values.
  Solution solve(std::span<const MapKey> kept, int max_iterations);

  [[nodiscard]] const std::map<std::size_t, LocalMap>& maps() const { return maps_; }
  /// See release() in anchoring.hpp.
  void release_all(const std::array<bool, 3>& released);

  MapValues values;
  /// The views that are landmarks, and those that the next submap will have too. A join eliminates others.
  std::set<MapKey> patches;
  std::set<MapKey> views_going_on;

 private:
  [[nodiscard]] std::set<MapKey> landmarks_of(std::size_t number) const;
  LocalMap take(std::size_t number);

  std::map<std::size_t, LocalMap> maps_;
  std::map<MapKey, std::set<std::size_t>> holders_;
  std::size_t next_number_ = 0;
};

}  // namespace reckon
