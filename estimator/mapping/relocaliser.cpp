#include "estimator/mapping/relocaliser.hpp"

#include <set>
#include <stdexcept>

#include "estimator/mapping/constellation.hpp"
#include "estimator/mapping/global_level.hpp"

namespace reckon {
namespace {

void require_of_map(bool holds, const char* fault) {
  if (!holds) throw std::invalid_argument(fault);
}

/// Of a landmark relative to the one nearest it.
double local_sigma_m(const Joint& joint, MapKey key) {
  MapKey nearest = key;
  double least_m = INFINITY;
  for (const auto& [other, value] : joint.values) {
    const double distance_m = (value.position() - joint.values.at(key).position()).norm();
    if (other != key && !value.is_vehicle && distance_m < least_m)
      std::tie(nearest, least_m) = std::pair(other, distance_m);
  }
  const Mat3 relative = joint.position_covariance(key, key) + joint.position_covariance(nearest, nearest) -
                        2 * joint.position_covariance(key, nearest);
  return std::sqrt(std::max(0.0, relative.diagonal().head<2>().mean()));
}

}  // namespace

void check_saved_map(const SavedMap& map) {
  std::set<MapKey> used;
  for (const LocalMap& part : map.maps) {
    require_of_map(!part.keys.empty() && part.keys.size() == part.means.size() && part.means[0].is_vehicle,
                   "a local map has no anchor");
    int size = 0;
    for (std::size_t k = 0; k < part.keys.size(); ++k) {
      const auto value = map.values.find(part.keys[k]);
      require_of_map(value != map.values.end() && value->second.size() == part.means[k].size(),
                     "a local map names a variable that is missing or of another kind");
      require_of_map(value->second.is_vehicle != map.landmarks.contains(value->first),
                     "a landmark has no record");
      size += part.means[k].size();
      used.insert(part.keys[k]);
    }
    require_of_map(
        part.information.rows() == size && part.information.cols() == size && part.gradient.size() == size,
        "a local map's matrix is of the wrong size");
  }
  require_of_map(
      used.size() == map.values.size() &&
          std::ranges::all_of(map.landmarks, [&](const auto& entry) { return used.contains(entry.first); }),
      "a variable is in no local map");
  for (const auto& entry : map.patches)
    require_of_map(used.contains(entry.first) && map.values.at(entry.first).is_view(), "a patch has no view");
  require_of_map(used.empty() || *used.rbegin() < (MapKey{1} << 62U), "a variable's key is out of range");
  GlobalLevel level;
  level.values = map.values;
  for (const LocalMap& part : map.maps) level.add(part);
  try {
    level.solve({}, 1);
  } catch (const std::domain_error& error) {
    throw std::invalid_argument(error.what());
  }
}

std::optional<Relocation> relocalise(const Joint& near, const std::map<MapKey, MappedLandmark>& landmarks,
                                     const std::array<bool, 3>& is_tied, double size_m, const SavedMap& map) {
  std::vector<MapKey> own_keys;
  std::vector<Star> own;
  for (const auto& [key, value] : near.values) {
    if (value.is_vehicle) continue;
    own_keys.push_back(key);
    own.push_back(
        {value.position(), std::hypot(size_m, local_sigma_m(near, key)), landmarks.at(key).record.id});
  }
  std::vector<MapKey> their_keys;
  std::vector<Star> theirs;
  for (const auto& [key, record] : map.landmarks) {
    their_keys.push_back(key);
    theirs.push_back({map.values.at(key).position(), size_m, record.id});
  }
  const auto placement = find_constellation(own, theirs, is_tied[1] && map.is_tied[1]);
  if (!placement) return std::nullopt;

  Relocation found = relocation_by(placement->T_map_own, is_tied, map.is_tied);
  for (const auto& [one, other] : placement->pairs)
    found.pairs.emplace_back(own_keys[one], their_keys[other]);
  return found;
}

Relocation relocation_by(const Pose& T_map_own, const std::array<bool, 3>& own_is_tied,
                         const std::array<bool, 3>& map_is_tied) {
  Relocation found;
  for (std::size_t k = 0; k < 3; ++k) {
    found.dive_releases[k] = !own_is_tied[k];
    found.map_releases[k] = own_is_tied[k] && !map_is_tied[k];
  }
  // Only the turn must be nearly right. The solution finds the shifts, in which it is linear.
  if (found.map_releases[1]) found.T_shared_map.rotation = T_map_own.rotation.conjugate();
  found.T_shared_dive = found.T_shared_map * T_map_own;
  return found;
}

LocalMap loose_hold(MapKey vehicle, const MapValue& value) {
  constexpr double kSigmaM = 1000;
  LocalMap map{{vehicle}, {value}, Matrix::Zero(value.size(), value.size()), Vector::Zero(value.size())};
  map.information.diagonal().segment<4>(2) << 1, Vec3::Constant(1 / square(kSigmaM));
  return map;
}

}  // namespace reckon
