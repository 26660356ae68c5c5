#pragma once

#include "estimator/filter/submap_link.hpp"
#include "estimator/mapping/quadratic.hpp"

namespace reckon {

/// Some variables with their full covariance: a small EKF's worth of the map.
struct Joint {
  Layout layout;
  MapValues values;
  Matrix covariance;

  /// Of those keys that it has, in their order.
  [[nodiscard]] Joint part(std::span<const MapKey> keys) const;
  [[nodiscard]] Mat3 position_covariance(MapKey one, MapKey other) const;
  /// Of a vehicle's position and heading.
  [[nodiscard]] Eigen::Matrix4d place_covariance(MapKey vehicle) const;

  /// Takes in a cost, with the variables that are new to it. The cost is about `about`, which has its own
  /// values.
  void absorb(Quadratic cost, const MapValues& about);
  /// Learns that each pair of landmarks is one, and drops the first of each.
  void merge(std::span<const std::pair<MapKey, MapKey>> pairs);
};

/// The names of a dive's variables, which follow those of any map that it was given.
struct DiveKeys {
  MapKey first = 0;

  /// Or a view.
  [[nodiscard]] MapKey landmark(std::uint64_t filter_key) const { return first + 2 * filter_key; }
  /// Where this submap starts.
  [[nodiscard]] MapKey vehicle(std::uint64_t submap) const { return first + 2 * submap + 1; }
};

/// In the filter's frame: the vehicle at the start, the vehicle now, the landmarks and the views.
[[nodiscard]] Joint joint_of(const Submap& submap, const DiveKeys& keys);

}  // namespace reckon
