#include "estimator/mapping/neighbourhood.hpp"

#include <set>

namespace reckon {

std::vector<MapKey> landmarks_around(std::span<const MapKey> submap, const MapValues& submap_values,
                                     const MapValues& mapped,
                                     const std::map<MapKey, MappedLandmark>& landmarks, double reach_m,
                                     std::size_t count) {
  std::vector<Vec2> places;
  std::set<double> ids;
  Eigen::AlignedBox2d box;
  for (const MapKey key : submap) {
    const auto value = submap_values.find(key);
    if (value == submap_values.end()) continue;
    box.extend(places.emplace_back(value->second.position().head<2>()));
    if (!value->second.is_vehicle && landmarks.at(key).record.id >= 0)
      ids.insert(landmarks.at(key).record.id);
  }
  std::vector<std::pair<double, MapKey>> found;
  for (const auto& [key, value] : mapped) {
    if (value.is_vehicle) continue;
    const Vec2 place = value.position().head<2>();
    if (!ids.empty() && ids.contains(landmarks.at(key).record.id)) {
      found.emplace_back(-1, key);
    } else if (box.squaredExteriorDistance(place) <= square(reach_m)) {
      double squared = INFINITY;
      for (const Vec2& other : places) squared = std::min(squared, (other - place).squaredNorm());
      if (squared <= square(reach_m)) found.emplace_back(squared, key);
    }
  }
  std::ranges::sort(found);
  std::vector<MapKey> keys;
  for (std::size_t k = 0; k < std::min(count, found.size()); ++k) keys.push_back(found[k].second);
  return keys;
}

}  // namespace reckon
