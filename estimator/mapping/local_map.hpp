#pragma once

#include <map>
#include <vector>

#include "estimator/local_surface.hpp"

namespace reckon {

/// Names a variable of the map.
using MapKey = std::uint64_t;

/// A landmark, whose errors are those of its position; or the vehicle between two submaps, whose errors are
/// its turn about the world's axes, its position, and its extras: all else that the filter knew of it.
/// A camera's view is like a vehicle without extras.
struct MapValue {
  bool is_vehicle = false;
  Pose T_world_item;
  Eigen::VectorXd extras;

  [[nodiscard]] bool is_view() const { return is_vehicle && extras.size() == 0; }
  [[nodiscard]] int size() const { return is_vehicle ? 6 + static_cast<int>(extras.size()) : 3; }
  [[nodiscard]] int position_index() const { return is_vehicle ? 3 : 0; }
  [[nodiscard]] const Vec3& position() const { return T_world_item.translation; }
};

/// What one submap, or several joined, adds to all the others: the cost ½ eᵀ information e + gradientᵀ e.
///
/// The first variable is a vehicle, the anchor. Its part of e is its difference from its mean. The others'
/// parts are their differences once the map has been turned and shifted onto the anchor, so that a loop can
/// swing a whole map without bending it.
struct LocalMap {
  std::vector<MapKey> keys;
  std::vector<MapValue> means;
  Eigen::MatrixXd information;
  Eigen::VectorXd gradient;
};

struct LandmarkRecord {
  /// The sensor's; −1 if it gives none.
  double id = -1;
  std::uint32_t sightings = 0;
};

/// A map as it is saved. Every key of a local map has a value, and every landmark a record.
struct SavedMap {
  std::map<MapKey, MapValue> values;
  std::map<MapKey, LandmarkRecord> landmarks;
  std::vector<LocalMap> maps;
  /// Whether its frame is tied to the Earth in place, heading and depth.
  std::array<bool, 3> is_tied{};
  /// The views that are landmarks, and what each shows, in true metres.
  std::map<MapKey, LocalSurface> patches;
};

}  // namespace reckon
