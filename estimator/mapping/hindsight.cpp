#include "estimator/mapping/hindsight.hpp"

namespace reckon {

void MapHindsight::add_map(const LocalMap& map, const MapValues& values) {
  for (const MapKey key : map.keys) level_.values[key] = values.at(key);
  last_map_ = level_.add(map);
}

void MapHindsight::add_stations(const Submap& submap, const DiveKeys& keys) {
  if (stations_.empty()) stations_.push_back({submap.start_ns, keys.vehicle(submap.number)});
  stations_.back().map = last_map_;
  stations_.push_back({submap.time_ns, keys.vehicle(submap.number + 1)});
}

void MapHindsight::add_views(const Submap& submap, const DiveKeys& keys, const PatchStore& patches) {
  for (const SubmapView& view : std::span(submap.views).first(submap.view_count)) {
    const MapKey key = keys.landmark(view.key);
    views_.try_emplace(key, Atlas::View{view.stamp_ns, view.time_ns}).first->second.is_patch |=
        patches.all().contains(key);
  }
}

void MapHindsight::add_tie(const Tie& tie) {
  level_.add(tie.local_map());
  ties_.push_back(tie.record);
}

void MapHindsight::add_loop(TimeNs time_ns, std::int64_t submaps_back, int shared) {
  const auto later = static_cast<std::int64_t>(stations_.size()) - 2;
  loops_.push_back({time_ns, static_cast<std::size_t>(later), std::nullopt, shared});
  if (submaps_back <= later) loops_.back().earlier = later - submaps_back;
}

void MapHindsight::rename(MapKey from, MapKey to) {
  level_.rename(from, to);
  records_.erase(from);
}

Atlas MapHindsight::atlas(const MapValues& latest) const {
  constexpr int kMaxIterations = 12;
  Atlas atlas{.loops = loops_, .ties = ties_};
  if (level_.maps().empty()) return atlas;
  GlobalLevel level = level_;
  for (auto& [key, value] : level.values) {
    if (const auto found = latest.find(key); found != latest.end()) value = found->second;
  }
  level.solve({}, kMaxIterations);
  const Elimination last = level.solve({}, 1).elimination;
  if (!records_.empty()) {
    for (const auto& [key, covariance] : last.landmark_covariances())
      atlas.landmarks.push_back({key, records_.at(key), level.values.at(key).position(), covariance});
  }
  for (const auto& [key, view] : views_)
    atlas.views.emplace_back(view).T_world_camera = level.values.at(key).T_world_item;
  for (const Station& station : stations_) {
    Atlas::Station& found = atlas.stations.emplace_back(
        Atlas::Station{station.time_ns, level.values.at(station.vehicle).T_world_item});
    if (!station.map) continue;
    for (const MapKey key : level.maps().at(*station.map).keys) {
      if (!level.values.at(key).is_vehicle) found.landmarks.push_back(key);
    }
  }
  return atlas;
}

}  // namespace reckon
