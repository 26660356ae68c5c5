#include "app/maps/map_store.hpp"

#include <algorithm>

#include "app/maps/map_origin.hpp"
#include "estimator/navigation/navigator.hpp"
#include "recording/map_file.hpp"

namespace reckon {
namespace {

constexpr int kMaxMapPieces = 99;

std::vector<MapKey> landmark_keys_of(const SavedMap& map) {
  std::vector<MapKey> keys;
  keys.reserve(map.landmarks.size());
  for (const auto& entry : map.landmarks) keys.push_back(entry.first);
  for (const auto& entry : map.patches) keys.push_back(entry.first);
  return keys;
}

/// Not all, because of two landmarks that turn out to be one, only one keeps its key; and a full store thins
/// out its patches.
bool keeps_most_of(const SavedMap& map, const std::vector<MapKey>& landmarks) {
  const auto is_kept = [&map](MapKey key) {
    return map.landmarks.contains(key) || map.patches.contains(key);
  };
  return 2 * std::ranges::count_if(landmarks, is_kept) >= std::ssize(landmarks);
}

}  // namespace

bool has_landmark_sensor(const Rig& rig) {
  return std::ranges::any_of(rig.sensors, [](const Sensor& sensor) { return sights_landmarks(sensor.type); });
}

MapStore::MapStore(std::filesystem::path load, std::filesystem::path save, Rig& rig, WarningHandler warn,
                   const Settings& settings)
    : load_(std::move(load)), save_(std::move(save)), warn_(std::move(warn)) {
  if ((loads() || saves()) && !has_landmark_sensor(rig) && !maps_patches(rig, settings)) {
    throw InputError((loads() ? load_ : save_).string(), 0,
                     "a map needs a sensor of type landmarks or sidescan, or a stereo pair with "
                     "mapping.patches on, and there is none");
  }
  if (saves()) check_map_may_be_saved(save_);
  if (loads() && load_ == save_ && !std::filesystem::exists(load_)) {
    warn_(located(load_.string(), 0, "there is no such map yet, so a new one is begun"));
    load_.clear();
  }
  if (loads()) read(rig);
  std::error_code ignored;
  const bool is_one_file = std::filesystem::equivalent(load_, save_, ignored);
  targets_.push_back({save_, is_one_file ? loaded_landmarks_ : std::vector<MapKey>()});
}

void MapStore::read(Rig& rig) {
  MapFile file = read_map_file(load_);
  loaded_ = std::move(file.map);
  loaded_landmarks_ = landmark_keys_of(loaded_);
  // An origin says nothing of a map that no fix or start has placed about it.
  if (!file.origin || !loaded_.is_tied[0]) return;
  if (!rig.origin && rig.has(SensorType::fix)) {
    // The first fix would make another origin, too late for the map to be moved to it.
    if (rig.start) {
      throw InputError(
          load_.string(), 0,
          "the map is placed on the Earth, so a dive with fixes and a 'start' needs an 'origin'");
    }
    rig.origin = file.origin;
  }
  origin_ = rig.origin.value_or(*file.origin);
  move_to_origin(loaded_, *file.origin, *origin_);
}

void MapStore::load_into(Mapper& mapper) {
  if (!loads()) return;
  try {
    mapper.load(std::move(loaded_));
  } catch (const std::invalid_argument& error) {
    throw InputError(load_.string(), 0, std::string("the map cannot be used: ") + error.what());
  }
}

bool MapStore::save(SavedMap map, const std::optional<Geodetic>& origin) {
  if (map.landmarks.empty() && map.patches.empty()) return false;
  const bool has_loaded_origin = origin_ && keeps_most_of(map, loaded_landmarks_);
  const MapFile contents{std::move(map), has_loaded_origin ? origin_ : origin};
  Target& target = target_for(contents.map);
  write_map_file(target.file, contents);
  target.landmarks = landmark_keys_of(contents.map);
  return true;
}

MapStore::Target& MapStore::target_for(const SavedMap& map) {
  for (Target& target : targets_) {
    if (keeps_most_of(map, target.landmarks)) return target;
  }
  for (int number = 1; number <= kMaxMapPieces; ++number) {
    const std::filesystem::path file = save_.string() + "." + std::to_string(number);
    if (std::filesystem::exists(file)) continue;
    warn_(located(save_.string(), 0,
                  "what has been mapped since is not joined to this map, and is saved beside it as " +
                      in_quotes(file.filename().string())));
    return targets_.emplace_back(Target{file});
  }
  throw std::runtime_error(located(save_.string(), 0, "every name beside it is taken by an earlier piece"));
}

}  // namespace reckon
