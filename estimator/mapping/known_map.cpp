#include "estimator/mapping/known_map.hpp"

#include <stdexcept>

#include "estimator/mapping/anchoring.hpp"

namespace reckon {

KnownMap::KnownMap(DiveKeys keys, bool keeps_hindsight, std::size_t patch_bytes)
    : patches(patch_bytes), keys_(keys) {
  if (keeps_hindsight) hindsight_.emplace();
}

MapKey KnownMap::mapped_key(MapKey key) const {
  for (auto alias = aliases_.find(key); alias != aliases_.end(); alias = aliases_.find(key))
    key = alias->second;
  return key;
}

LocalMap KnownMap::as_mapped(LocalMap map) const {
  for (MapKey& key : map.keys) key = mapped_key(key);
  release(map, released_);
  return map;
}

SavedMap KnownMap::saved(const std::array<bool, 3>& is_tied) const {
  SavedMap map{level.values};
  for (std::size_t k = 0; k < 3; ++k) map.is_tied[k] = is_tied[k] || adopted_ties_[k];
  for (const auto& [number, part] : level.maps()) map.maps.push_back(part);
  for (const auto& [key, value] : level.values) {
    if (!value.is_vehicle) map.landmarks[key] = landmarks_.at(key).record;
  }
  for (const auto& [key, patch] : patches.all()) {
    if (level.values.contains(key))
      map.patches[key] = scaled(patch.surface, patch.is_earlier ? 1 : baseline_scale_);
  }
  return map;
}

Atlas KnownMap::atlas() const {
  if (!hindsight_) throw std::logic_error("the mapper was built to keep no hindsight");
  return hindsight_->atlas(level.values);
}

void KnownMap::note_landmarks(const Submap& submap) {
  const auto number = static_cast<std::int64_t>(submap.number);
  for (const SubmapLandmark& held : std::span(submap.landmarks).first(submap.landmark_count)) {
    MappedLandmark& landmark =
        landmarks_.try_emplace(mapped_key(keys_.landmark(held.key)), MappedLandmark{{}, number})
            .first->second;
    landmark.last_submap = number;
    if (landmark.record.id < 0) landmark.record.id = held.id;
    if (submap.is_closed) landmark.record.sightings += held.sightings;
  }
}

std::size_t KnownMap::store(const Submap& submap, const LocalMap& piece, const FoundLoop& loop,
                            const Joint& joint, std::span<const Tie> ties) {
  std::map<std::int64_t, int> shared_with;
  for (const auto& [from, to] : loop.pairs) {
    ++shared_with[landmarks_.at(to).last_submap];
    unite(from, to);
  }
  const LocalMap map = as_mapped(piece);
  for (const auto& [key, value] : joint.values) level.values[key] = value;
  if (hindsight_) {
    hindsight_->add_map(map, joint.values);
    hindsight_->add_stations(submap, keys_);
    for (const MapKey key : joint.layout.keys()) {
      if (landmarks_.contains(key)) hindsight_->set_record(key, landmarks_.at(key).record);
    }
    hindsight_->add_views(submap, keys_, patches);
    for (const Tie& tie : ties) hindsight_->add_tie(tie);
    for (const auto& [earlier, count] : shared_with) {
      hindsight_->add_loop(submap.time_ns, static_cast<std::int64_t>(submap.number) - earlier, count);
    }
  }

  baseline_scale_ = submap.baseline_scale;
  evicted_patches += patches.make_room(level.values);
  level.patches.clear();
  for (const auto& entry : patches.all()) level.patches.insert(entry.first);
  level.views_going_on.clear();
  for (const SubmapView& view : std::span(submap.views).first(submap.view_count)) {
    if (view.goes_on) level.views_going_on.insert(keys_.landmark(view.key));
  }
  if (ties.empty()) return level.add(map);
  Quadratic cost = cost_of(map, level.values);
  for (const Tie& tie : ties) cost.add(tie.cost(level.values));
  return level.add(local_map_of(cost, level.values, map.keys[0]));
}

void KnownMap::link(const Tie& tie) {
  level.add(tie.local_map());
  if (hindsight_) hindsight_->add_tie(tie);
}

void KnownMap::unite(MapKey from, MapKey to) {
  const MappedLandmark gone = landmarks_.extract(from).mapped();
  MappedLandmark& kept = landmarks_.at(to);
  kept.record = {std::max(kept.record.id, gone.record.id), kept.record.sightings + gone.record.sightings};
  kept.last_submap = std::max(kept.last_submap, gone.last_submap);
  aliases_[from] = to;
  level.rename(from, to);
  if (hindsight_) hindsight_->rename(from, to);
}

void KnownMap::tidy(const Submap& submap) {
  std::map<MapKey, MapKey> aliases;
  for (const SubmapLandmark& held : std::span(submap.landmarks).first(submap.landmark_count)) {
    const MapKey key = keys_.landmark(held.key);
    if (held.goes_on && aliases_.contains(key)) aliases[key] = mapped_key(key);
  }
  aliases_ = std::move(aliases);
  patches.keep_only(level.values);
  std::erase_if(landmarks_, [this](const auto& entry) { return !level.values.contains(entry.first); });
}

void KnownMap::adopt(SavedMap map, const Relocation& found) {
  released_ = found.dive_releases;
  adopted_ties_ = map.is_tied;
  for (auto& [key, value] : map.values) value.T_world_item = found.T_shared_map * value.T_world_item;
  for (LocalMap& part : map.maps) release(part, found.map_releases);
  if (found.map_releases != std::array<bool, 3>{}) {
    map.maps.push_back(loose_hold(map.maps[0].keys[0], map.values.at(map.maps[0].keys[0])));
  }
  const auto merge_into = [&](GlobalLevel& own) {
    for (auto& [key, value] : own.values) value.T_world_item = found.T_shared_dive * value.T_world_item;
    own.release_all(released_);
    if (!own.maps().empty() && (!found.pairs.empty() || released_ != std::array<bool, 3>{})) {
      const MapKey first = own.maps().begin()->second.keys[0];
      own.add(loose_hold(first, own.values.at(first)));
    }
    own.values.insert(map.values.begin(), map.values.end());
    for (const LocalMap& part : map.maps) own.add(part);
  };
  merge_into(level);
  if (hindsight_) merge_into(hindsight_->level());
  for (const auto& [key, record] : map.landmarks) {
    landmarks_[key] = {record};
    if (hindsight_) hindsight_->set_record(key, record);
  }
  for (auto& [key, surface] : map.patches) {
    patches.add(key, earlier_patch(std::move(surface)));
    level.patches.insert(key);
  }
  for (const auto& [from, to] : found.pairs) unite(from, to);
}

}  // namespace reckon
