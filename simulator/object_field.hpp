#pragma once

#include <unordered_map>

#include "simulator/scene/scene.hpp"

namespace reckon {

/// A dome: half an ellipsoid, round as seen from above.
struct SeabedObject {
  /// Its middle, half its height above its base. This is what a `landmarks` sensor sights.
  Vec3 position_m;
  double size_m;
  double height_m;
};

/// A scenario's objects, with a grid to find those near a place.
class ObjectField {
 public:
  /// Throws an InputError if the objects do not fit on their area.
  ObjectField(const Scenario& scenario, const Scene& scene);

  [[nodiscard]] const std::vector<SeabedObject>& all() const { return objects_; }
  /// Sets `found` to the places in all(), rising, of those whose middle is within a level distance.
  void find_near(const Vec2& north_east_m, double radius_m, std::vector<std::size_t>& found) const;

 private:
  void add(const ListedObject& object, double height_per_size, const Scene& scene);
  [[nodiscard]] std::int64_t cell_of(double metres) const {
    return static_cast<std::int64_t>(std::floor(metres / cell_m_));
  }
  static std::int64_t key_of(std::int64_t row, std::int64_t column) { return row * (1LL << 32) + column; }

  double cell_m_ = 30;
  std::vector<SeabedObject> objects_;
  std::unordered_map<std::int64_t, std::vector<std::size_t>> cells_;
};

}  // namespace reckon
