#include "estimator/mapping/mapper.hpp"

#include <stdexcept>
#include <utility>

#include "estimator/mapping/anchoring.hpp"
#include "estimator/mapping/hindsight.hpp"
#include "estimator/mapping/neighbourhood.hpp"
#include "estimator/mapping/relocaliser.hpp"
#include "estimator/mapping/submap_divider.hpp"

namespace reckon {
namespace {

/// How many of the map's landmarks are kept with their full covariance, to match new ones with.
constexpr std::size_t kNearLandmarks = 70;
/// The global level is solved anew when one of this many nearest to the submap is not among them.
constexpr std::size_t kNeededLandmarks = 35;
/// Landmarks of this many submaps back may still be matched, together with the newest.
constexpr std::int64_t kRecentSubmaps = 2;
/// Work is counted, not timed, so that replay repeats. This is about one core's.
constexpr double kMultiplicationsPerS = 4e9;
constexpr double kMostCreditS = 6;
/// A loop that moves the vehicle further than this leaves the rest of the map out of step until it is solved.
constexpr double kUnsettlingShiftM = 2;

}  // namespace

/// Each report of a submap is joined to `near_`, the exact marginal of the vehicle and the landmarks around
/// it, and matched there. That costs the same however large the map is. The global level is solved only to
/// renew `near_`.
class Mapper::Parts {
 public:
  Parts(const Settings& settings, bool keeps_hindsight) : settings_(settings) {
    if (keeps_hindsight) hindsight.emplace();
  }

  void load(SavedMap map) {
    check_saved_map(map);
    if (map.values.empty()) return;
    keys_.first = map.values.rbegin()->first + 1;
    earlier_ = std::move(map);
    was_loaded_ = true;
  }

  MapCorrection add(const Submap& submap) {
    const double earned_s =
        last_ns_ == kNever ? 0 : settings_.mapping_work_share * to_seconds(submap.time_ns - last_ns_);
    credit_s_ = std::min(credit_s_ + earned_s, kMostCreditS);
    last_ns_ = submap.time_ns;
    if (divider_.has_history() && !divider_.continues(submap, joint_of(submap, keys_))) restart();
    const Joint own = joint_of(submap, keys_);
    is_tied_ = submap.is_tied;
    register_landmarks(submap);
    if (earlier_ && is_tied_[0] && is_tied_[1] && earlier_->is_tied[0] && earlier_->is_tied[1])
      adopt_earlier({});

    const LocalMap piece = divider_.local_map(submap, own);
    LocalMap map = as_mapped(piece);
    Joint joint = near_with(map);
    if (earlier_ && std::exchange(searched_with_, joint.values.size()) != joint.values.size()) {
      if (const auto found = relocalise(joint, landmarks_, is_tied_, submap.landmark_size_m, *earlier_)) {
        adopt_earlier(*found);
        map = as_mapped(piece);
        for (auto& [key, value] : joint.values)
          value.T_world_item = found->T_shared_dive * value.T_world_item;
        std::erase_if(joint.values, [this](const auto& entry) { return aliases_.contains(entry.first); });
        renew_near(map, joint, submap.number, false);
        joint = near_with(map);
      }
    }
    if (misses_neighbours(map, joint) && renew_near(map, joint, submap.number, true)) joint = near_with(map);

    const MapKey vehicle = keys_.vehicle(submap.number + 1);
    const Vec3 before_m = joint.values.at(vehicle).position();
    const FoundLoop loop = find_loop(
        joint, landmarks_, static_cast<std::int64_t>(submap.number) - kRecentSubmaps, submap.landmark_size_m);
    if (!loop.pairs.empty()) joint.merge(loop.pairs);
    MapCorrection correction{
        submap.time_ns,
        submap.frame_moves,
        level_transform(joint.values.at(vehicle).T_world_item, own.values.at(vehicle).T_world_item),
        submap.vehicle.p_world,
        own.place_covariance(vehicle),
        joint.place_covariance(vehicle)};
    if (submap.is_closed) {
      is_unsettled_ =
          is_unsettled_ || (joint.values.at(vehicle).position() - before_m).norm() > kUnsettlingShiftM;
      divider_.close(submap, own, keys_);
      store(submap, piece, loop, joint);
    }
    return correction;
  }

  /// What it has mapped becomes an earlier map, in which it may find itself again.
  void restart() {
    ++status.restarts;
    if (!earlier_ && !level.maps().empty()) {
      earlier_ = saved();
      earlier_->is_tied = {};
    }
    // Landmarks that the filter still holds must not keep the names that they have in that map.
    keys_.first += MapKey{1} << 40U;
    level = {};
    near_ = {};
    landmarks_.clear();
    aliases_.clear();
    released_ = {};
    T_map_filter_ = {};
    divider_.reset();
    if (hindsight) hindsight.emplace();
  }

  [[nodiscard]] SavedMap saved() const {
    SavedMap map{level.values};
    for (std::size_t k = 0; k < 3; ++k) map.is_tied[k] = is_tied_[k] || earlier_is_tied_[k];
    for (const auto& [number, part] : level.maps()) map.maps.push_back(part);
    for (const auto& [key, value] : level.values) {
      if (!value.is_vehicle) map.landmarks[key] = landmarks_.at(key).record;
    }
    return map;
  }

  MapperStatus status;
  GlobalLevel level;
  std::optional<MapHindsight> hindsight;

 private:
  [[nodiscard]] MapKey mapped_key(MapKey key) const {
    for (auto alias = aliases_.find(key); alias != aliases_.end(); alias = aliases_.find(key))
      key = alias->second;
    return key;
  }

  [[nodiscard]] LocalMap as_mapped(LocalMap map) const {
    for (MapKey& key : map.keys) key = mapped_key(key);
    release(map, released_);
    return map;
  }

  void register_landmarks(const Submap& submap) {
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

  [[nodiscard]] Joint near_with(const LocalMap& map) const {
    const auto anchor = near_.values.find(map.keys[0]);
    const Pose T_world_map = anchor == near_.values.end()
                                 ? T_map_filter_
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

  [[nodiscard]] bool misses_neighbours(const LocalMap& map, const Joint& joint) const {
    const double sigma_m = std::sqrt(joint.place_covariance(map.keys[1]).topLeftCorner<2, 2>().trace());
    const auto needed =
        landmarks_around(map.keys, joint.values, level.values, landmarks_, 3 * sigma_m + 3, kNeededLandmarks);
    return map.keys.size() > 2 &&
           !std::ranges::all_of(needed, [this](MapKey key) { return near_.layout.has(key); });
  }

  /// What `near_` is to hold: all that the submap or the next may name, and the landmarks around.
  [[nodiscard]] std::vector<MapKey> near_keys(const LocalMap& map, const Joint& joint, std::uint64_t submap,
                                              const MapValues& among) const {
    std::vector<MapKey> keys =
        landmarks_around(map.keys, joint.values, among, landmarks_, 1e4, kNearLandmarks);
    for (const MapKey key : map.keys) {
      if (among.contains(key)) keys.push_back(key);
    }
    for (const MapKey key : joint.layout.keys()) {
      const auto landmark = landmarks_.find(key);
      if (among.contains(key) && landmark != landmarks_.end() &&
          landmark->second.first_submap >= static_cast<std::int64_t>(submap) - kRecentSubmaps) {
        keys.push_back(key);
      }
    }
    return keys;
  }

  /// False if it `may_wait`, and there is no time for it.
  bool renew_near(const LocalMap& map, const Joint& joint, std::uint64_t submap, bool may_wait) {
    constexpr int kMaxIterations = 4;
    if (may_wait && credit_s_ <= 0) {
      ++status.postponed;
      return false;
    }
    const GlobalLevel::Solution solution =
        level.solve(near_keys(map, joint, submap, level.values), kMaxIterations);
    near_ = solution.elimination.kept(level.values);
    credit_s_ -= solution.work / kMultiplicationsPerS;
    is_unsettled_ = false;
    ++status.solutions;
    return true;
  }

  void store(const Submap& submap, const LocalMap& piece, const FoundLoop& loop, const Joint& joint) {
    std::map<std::int64_t, int> shared_with;
    for (const auto& [from, to] : loop.pairs) {
      ++shared_with[landmarks_.at(to).last_submap];
      status.relocalised = status.relocalised || (was_loaded_ && landmarks_.at(to).first_submap < 0);
      unite(from, to);
    }
    LocalMap map = as_mapped(piece);
    for (const auto& [key, value] : joint.values) level.values[key] = value;
    std::size_t number = level.add(map);
    ++status.submaps;
    status.loops += loop.pairs.empty() ? 0 : 1;
    status.refused_loops += loop.was_refused ? 1 : 0;
    if (hindsight) {
      hindsight->add_map(map, joint.values);
      hindsight->add_stations(submap, keys_);
      for (const MapKey key : joint.layout.keys()) {
        if (landmarks_.contains(key)) hindsight->set_record(key, landmarks_.at(key).record);
      }
      for (const auto& [earlier, count] : shared_with) {
        hindsight->add_loop(submap.time_ns, static_cast<std::int64_t>(submap.number) - earlier, count);
      }
    }

    const MapKey newest = map.keys[1];
    map.keys.erase(map.keys.begin());
    near_ = joint.part(near_keys(map, joint, submap.number + 1, joint.values));
    if (is_unsettled_) renew_near(map, joint, submap.number + 1, true);
    while (!is_unsettled_) {
      const auto joined = level.join(number, newest, settings_);
      if (!joined) break;
      number = *joined;
      ++status.joins;
    }
    if (static_cast<int>(level.maps().size()) > settings_.max_maps) keep_only_near(newest);
    tidy(submap);
  }

  void unite(MapKey from, MapKey to) {
    const MappedLandmark gone = landmarks_.extract(from).mapped();
    MappedLandmark& kept = landmarks_.at(to);
    kept.record = {std::max(kept.record.id, gone.record.id), kept.record.sightings + gone.record.sightings};
    kept.last_submap = std::max(kept.last_submap, gone.last_submap);
    aliases_[from] = to;
    level.rename(from, to);
    if (hindsight) hindsight->rename(from, to);
  }

  void keep_only_near(MapKey newest) {
    std::vector<MapKey> keys = near_.layout.keys();
    keys.insert(keys.begin(), newest);
    level = {};
    level.values = near_.values;
    level.add(local_map_of(near_.part(keys)));
    ++status.restarts;
  }

  /// Forgets the names that nothing will use again.
  void tidy(const Submap& submap) {
    std::map<MapKey, MapKey> aliases;
    for (const SubmapLandmark& held : std::span(submap.landmarks).first(submap.landmark_count)) {
      const MapKey key = keys_.landmark(held.key);
      if (held.goes_on && aliases_.contains(key)) aliases[key] = mapped_key(key);
    }
    aliases_ = std::move(aliases);
    std::erase_if(landmarks_, [this](const auto& entry) { return !level.values.contains(entry.first); });
    status.maps = level.maps().size();
    status.landmarks = landmarks_.size();
  }

  void adopt_earlier(const Relocation& found) {
    SavedMap map = std::exchange(earlier_, std::nullopt).value_or(SavedMap());
    released_ = found.dive_releases;
    earlier_is_tied_ = map.is_tied;
    T_map_filter_ = found.T_shared_dive;
    for (auto& [key, value] : map.values) value.T_world_item = found.T_shared_map * value.T_world_item;
    for (LocalMap& part : map.maps) release(part, found.map_releases);
    if (found.map_releases != std::array<bool, 3>{}) {
      map.maps.push_back(loose_hold(map.maps[0].keys[0], map.values.at(map.maps[0].keys[0])));
    }
    const auto merge_into = [&](GlobalLevel& own) {
      for (auto& [key, value] : own.values) value.T_world_item = found.T_shared_dive * value.T_world_item;
      own.release_all(released_);
      if (!own.maps().empty() && !found.pairs.empty()) {
        const MapKey first = own.maps().begin()->second.keys[0];
        own.add(loose_hold(first, own.values.at(first)));
      }
      own.values.insert(map.values.begin(), map.values.end());
      for (const LocalMap& part : map.maps) own.add(part);
    };
    merge_into(level);
    if (hindsight) merge_into(hindsight->level());
    for (const auto& [key, record] : map.landmarks) {
      landmarks_[key] = {record};
      if (hindsight) hindsight->set_record(key, record);
    }
    for (const auto& [from, to] : found.pairs) unite(from, to);
    status.relocalised = was_loaded_ && !found.pairs.empty();
  }

  Settings settings_;
  DiveKeys keys_;
  SubmapDivider divider_;
  Joint near_;
  std::map<MapKey, MappedLandmark> landmarks_;
  /// From a landmark that the filter holds to the earlier one that it is.
  std::map<MapKey, MapKey> aliases_;
  bool is_unsettled_ = false;
  double credit_s_ = kMostCreditS;
  TimeNs last_ns_ = kNever;
  std::array<bool, 3> is_tied_{};

  /// A map in which the vehicle has not been found yet.
  std::optional<SavedMap> earlier_;
  bool was_loaded_ = false;
  std::size_t searched_with_ = 0;
  std::array<bool, 3> earlier_is_tied_{};
  /// What the dive has given up for that map's frame, and roughly where that puts it.
  std::array<bool, 3> released_{};
  Pose T_map_filter_;
};

Mapper::Mapper(const Settings& settings, bool keeps_hindsight)
    : parts_(std::make_unique<Parts>(settings, keeps_hindsight)) {}

Mapper::~Mapper() = default;

void Mapper::load(SavedMap map) {
  parts_->load(std::move(map));
}

std::optional<MapCorrection> Mapper::add(const Submap& submap) {
  try {
    return parts_->add(submap);
  } catch (const std::domain_error&) {
    // The filter has diverged or been restarted. The vehicle goes on without the map.
    parts_->restart();
    return MapCorrection{.frame_moves = submap.frame_moves + 1};
  }
}

const MapperStatus& Mapper::status() const {
  return parts_->status;
}

SavedMap Mapper::saved() const {
  return parts_->saved();
}

Atlas Mapper::atlas() const {
  if (!parts_->hindsight) throw std::logic_error("the mapper was built to keep no hindsight");
  return parts_->hindsight->atlas(parts_->level.values);
}

}  // namespace reckon
