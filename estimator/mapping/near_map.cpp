#include "estimator/mapping/near_map.hpp"

#include "estimator/mapping/anchoring.hpp"

namespace reckon {
namespace {

constexpr std::size_t kNearLandmarks = 70;
/// It is renewed when one of this many nearest to the submap is not among them.
constexpr std::size_t kNeededLandmarks = 35;
constexpr std::size_t kNearPatches = 40;

std::vector<MapKey> nearest_of(std::vector<std::pair<double, MapKey>> found, std::size_t count) {
  std::ranges::sort(found);
  std::vector<MapKey> keys;
  for (std::size_t k = 0; k < std::min(count, found.size()); ++k) keys.push_back(found[k].second);
  return keys;
}

/// The mapped landmarks within `reach_m` of any of a submap's variables, the nearest first, and at most
/// `count`. Those that share an identity with one of its landmarks come before all, wherever they are.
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
  return nearest_of(std::move(found), count);
}

/// The patches of `among` that are nearest to a place.
std::vector<MapKey> patches_around(const Vec3& place_m, const PatchStore& patches, const MapValues& among) {
  std::vector<std::pair<double, MapKey>> found;
  for (const auto& entry : patches.all()) {
    if (const auto value = among.find(entry.first); value != among.end())
      found.emplace_back((value->second.position() - place_m).squaredNorm(), entry.first);
  }
  return nearest_of(std::move(found), kNearPatches);
}

/// Those of `among` that are around the submap, that it names, or that are recent.
std::vector<MapKey> keys_to_keep(std::span<const MapKey> submap, const Joint& joint, std::int64_t recent,
                                 const KnownMap& known, const MapValues& among) {
  std::vector<MapKey> keys =
      landmarks_around(submap, joint.values, among, known.landmarks(), INFINITY, kNearLandmarks);
  keys.insert(keys.end(), submap.begin(), submap.end());
  const auto vehicle = std::ranges::find_if(submap, [&joint](MapKey key) { return joint.layout.has(key); });
  for (const MapKey key : patches_around(joint.values.at(*vehicle).position(), known.patches, among))
    keys.push_back(key);
  for (const MapKey key : joint.layout.keys()) {
    const auto landmark = known.landmarks().find(key);
    if (landmark != known.landmarks().end() && landmark->second.first_submap >= recent) keys.push_back(key);
  }
  std::erase_if(keys, [&among](MapKey key) { return !among.contains(key); });
  return keys;
}

}  // namespace

Joint NearMap::with(const LocalMap& map) const {
  const auto anchor = near_.values.find(map.keys[0]);
  const Pose T_world_map = anchor == near_.values.end()
                               ? T_map_filter
                               : anchor->second.T_world_item * map.means[0].T_world_item.inverse();
  MapValues about;
  for (std::size_t k = 0; k < map.keys.size(); ++k) {
    const bool is_known = near_.layout.has(map.keys[k]);
    MapValue& value = about[map.keys[k]] = is_known ? near_.values.at(map.keys[k]) : map.means[k];
    if (!is_known) value.T_world_item = T_world_map * value.T_world_item;
  }
  Joint joint = near_;
  joint.absorb(cost_of(map, about), about);
  return joint;
}

bool NearMap::lacks_neighbours(const LocalMap& map, const Joint& joint, const KnownMap& known) const {
  if (map.keys.size() <= 2) return false;
  const double sigma_m = std::sqrt(joint.place_covariance(map.keys[1]).topLeftCorner<2, 2>().trace());
  const auto needed = landmarks_around(map.keys, joint.values, known.level.values, known.landmarks(),
                                       3 * sigma_m + 3, kNeededLandmarks);
  return !std::ranges::all_of(needed, [this](MapKey key) { return near_.layout.has(key); });
}

double NearMap::renew(const LocalMap& map, const Joint& joint, std::int64_t recent, KnownMap& known,
                      std::span<const MapKey> wanted) {
  constexpr int kMaxIterations = 4;
  std::vector<MapKey> kept = keys_to_keep(map.keys, joint, recent, known, known.level.values);
  kept.insert(kept.end(), wanted.begin(), wanted.end());
  const GlobalLevel::Solution solution = known.level.solve(kept, kMaxIterations);
  near_ = solution.elimination.kept(known.level.values);
  return solution.work;
}

void NearMap::move_on(const LocalMap& map, const Joint& joint, std::int64_t recent, const KnownMap& known) {
  near_ = joint.part(keys_to_keep(map.keys, joint, recent, known, joint.values));
}

GlobalLevel NearMap::as_level(MapKey vehicle) const {
  std::vector<MapKey> keys = near_.layout.keys();
  keys.insert(keys.begin(), vehicle);
  GlobalLevel level;
  level.values = near_.values;
  level.add(local_map_of(near_.part(keys)));
  return level;
}

}  // namespace reckon
