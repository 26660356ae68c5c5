#include "estimator/mapping/mapper.hpp"

#include <stdexcept>
#include <utility>

#include "estimator/mapping/anchoring.hpp"
#include "estimator/mapping/earlier_map.hpp"
#include "estimator/mapping/near_map.hpp"
#include "estimator/mapping/open_views.hpp"
#include "estimator/mapping/submap_divider.hpp"

namespace reckon {
namespace {

/// Landmarks of this many submaps back may still be matched, together with the newest.
constexpr std::int64_t kRecentSubmaps = 2;
/// Work is counted, not timed, so that replay repeats. This is about one core's.
constexpr double kMultiplicationsPerS = 4e9;
constexpr double kMostCreditS = 6;
/// Each surface has cost several times this to make, and is of no use without the solutions that place it.
constexpr double kCreditPerViewS = 0.05;
/// A loop that moves the vehicle further than this leaves the rest of the map out of step until it is solved.
constexpr double kUnsettlingShiftM = 2;
/// More than any dive uses.
constexpr MapKey kKeysPerStart = MapKey{1} << 40U;

std::int64_t first_recent(std::uint64_t submap) {
  return static_cast<std::int64_t>(submap) - kRecentSubmaps;
}

std::size_t patch_bytes(const Settings& settings) {
  return static_cast<std::size_t>(settings.patch_store_mb * 1e6);
}

}  // namespace

class Mapper::Parts {
 public:
  Parts(const Settings& settings, bool keeps_hindsight)
      : known({}, keeps_hindsight, patch_bytes(settings)),
        settings_(settings),
        keeps_hindsight_(keeps_hindsight) {}

  void load(SavedMap map) {
    check_saved_map(map);
    if (map.values.empty()) return;
    known = KnownMap({map.values.rbegin()->first + 1}, keeps_hindsight_, patch_bytes(settings_));
    earlier_.emplace(std::move(map), patch_bytes(settings_));
    was_loaded_ = true;
  }

  MapCorrection add(const Submap& submap) {
    const double earned_s =
        last_ns_ == kNever ? 0 : settings_.mapping_work_share * to_seconds(submap.time_ns - last_ns_);
    credit_s_ = std::min(credit_s_ + earned_s, kMostCreditS);
    last_ns_ = submap.time_ns;
    Joint own = joint_of(submap, known.keys());
    if (divider_.has_history() && !divider_.continues(submap, own)) {
      restart();
      own = joint_of(submap, known.keys());
    }
    is_tied = submap.is_tied;
    known.note_landmarks(submap);

    const LocalMap piece = divider_.local_map(submap, own);
    if (earlier_) look_for_earlier(submap, piece);
    const LocalMap map = known.as_mapped(piece);
    const std::int64_t recent = first_recent(submap.number);
    Joint joint = near_.with(map);
    views.apply(joint);
    const OpenViews::Fetch fetch = [&](Joint& stale, std::span<const MapKey> patches) {
      if (!has_time()) return false;
      renew_near(map, stale, recent, patches);
      stale = near_.with(map);
      views.apply(stale);
      return true;
    };
    if (near_.lacks_neighbours(map, joint, known)) fetch(joint, {});
    for (Sighted& view : views.take(submap, known.keys())) {
      credit_s_ += kCreditPerViewS;
      if (earlier_) earlier_->look_for(view, joint);
      views.weigh(std::move(view), joint, known, fetch, status);
    }
    status.patches = known.patches.all().size();

    const MapKey vehicle = map.keys[1];
    const Vec3 before_m = joint.values.at(vehicle).position();
    const FoundLoop loop = find_loop(joint, known.landmarks(), recent, submap.landmark_size_m);
    if (!loop.pairs.empty()) joint.merge(loop.pairs);
    const Pose& T_map_vehicle = joint.values.at(vehicle).T_world_item;
    MapCorrection correction{submap.time_ns,
                             submap.frame_moves,
                             level_transform(T_map_vehicle, own.values.at(vehicle).T_world_item),
                             submap.vehicle.p_world,
                             own.place_covariance(vehicle),
                             joint.place_covariance(vehicle)};
    if (!correction.T_map_filter.translation.allFinite() ||
        !(correction.map_covariance.diagonal().array() >= 0).all()) {
      throw std::domain_error("the map's solution is not a number");
    }
    if (submap.is_closed) {
      is_unsettled_ = is_unsettled_ || (T_map_vehicle.translation - before_m).norm() > kUnsettlingShiftM;
      divider_.close(submap, own, known.keys());
      close(submap, piece, loop, joint);
    }
    return correction;
  }

  /// What it has mapped becomes an earlier map, in which it may find itself again.
  void restart() {
    ++status.restarts;
    if (!earlier_ && !known.level.maps().empty()) {
      SavedMap map = known.saved({});
      map.is_tied = {};
      earlier_.emplace(std::move(map), patch_bytes(settings_));
    }
    // Landmarks that the filter still holds must not keep the names that they have in that map.
    known = KnownMap({known.keys().first + kKeysPerStart}, keeps_hindsight_, patch_bytes(settings_));
    views.take_ties();
    if (earlier_) earlier_->forget_views();
    near_ = {};
    divider_.reset();
  }

  MapperStatus status;
  KnownMap known;
  OpenViews views;
  std::array<bool, 3> is_tied{};

 private:
  void look_for_earlier(const Submap& submap, const LocalMap& piece) {
    if (!earlier_) return;
    // Two frames that are both the Earth's need no search: their landmarks are matched as any loop's are.
    if (is_tied[0] && is_tied[1] && earlier_->map().is_tied[0] && earlier_->map().is_tied[1])
      return known.adopt(take_earlier(), {});
    if (std::exchange(searched_with_, known.landmarks().size()) == known.landmarks().size()) return;

    Joint joint = near_.with(known.as_mapped(piece));
    const auto found = relocalise(joint, known.landmarks(), is_tied, submap.landmark_size_m, earlier_->map());
    if (!found) return;
    move_into_earlier(*found, joint);
    renew_near(known.as_mapped(piece), joint, first_recent(submap.number));
  }

  SavedMap take_earlier() {
    SavedMap map = earlier_ ? std::move(*earlier_).take() : SavedMap();
    earlier_.reset();
    return map;
  }

  void move_into_earlier(const Relocation& found, Joint& joint) {
    known.adopt(take_earlier(), found);
    status.relocalised = was_loaded_;
    near_.T_map_filter = found.T_shared_dive;
    for (auto& [key, value] : joint.values) value.T_world_item = found.T_shared_dive * value.T_world_item;
  }

  bool has_time() {
    status.postponed += credit_s_ > 0 ? 0 : 1;
    return credit_s_ > 0;
  }

  void renew_near(const LocalMap& map, const Joint& joint, std::int64_t recent,
                  std::span<const MapKey> patches = {}) {
    std::vector<MapKey> wanted = views.patches();
    wanted.insert(wanted.end(), patches.begin(), patches.end());
    credit_s_ -= near_.renew(map, joint, recent, known, wanted) / kMultiplicationsPerS;
    is_unsettled_ = false;
    ++status.solutions;
  }

  void close(const Submap& submap, const LocalMap& piece, const FoundLoop& loop, Joint& joint) {
    const auto is_with_earlier = [this](const auto& pair) {
      return known.landmarks().at(pair.second).first_submap < 0;
    };
    const std::vector<Tie> ties = views.take_ties();
    const auto is_to_earlier = [](const Tie& tie) { return tie.record.patch_ns == kNever; };
    status.relocalised =
        status.relocalised || (was_loaded_ && (std::ranges::any_of(loop.pairs, is_with_earlier) ||
                                               std::ranges::any_of(ties, is_to_earlier)));
    const std::uint64_t evicted = known.evicted_patches;
    std::size_t number = known.store(submap, piece, loop, joint, ties);
    status.evicted_patches += known.evicted_patches - evicted;

    LocalMap going_on = known.as_mapped(piece);
    going_on.keys.erase(going_on.keys.begin());
    std::erase_if(going_on.keys, [&](MapKey key) {
      return joint.values.at(key).is_view() && !known.level.views_going_on.contains(key);
    });
    const MapKey vehicle = going_on.keys[0];
    near_.move_on(going_on, joint, first_recent(submap.number + 1), known);
    // Only now is the view that found it in the level, to be tied to.
    if (const auto found = earlier_ ? earlier_->found() : std::nullopt) {
      move_into_earlier(relocation_by(found->T_map_own, is_tied, earlier_->map().is_tied), joint);
      known.link(found->tie);
      renew_near(going_on, joint, first_recent(submap.number + 1));
    }
    if (is_unsettled_ && has_time()) renew_near(going_on, joint, first_recent(submap.number + 1));
    while (!is_unsettled_) {
      const auto joined = known.level.join(number, vehicle, settings_);
      if (!joined) break;
      number = *joined;
      ++status.joins;
    }
    if (static_cast<int>(known.level.maps().size()) > settings_.max_maps) {
      known.level = near_.as_level(vehicle);
      ++status.restarts;
    }
    known.tidy(submap);

    ++status.submaps;
    status.loops += loop.pairs.empty() ? 0 : 1;
    status.refused_loops += loop.was_refused ? 1 : 0;
    status.maps = known.level.maps().size();
    status.landmarks = known.landmarks().size();
    status.patches = known.patches.all().size();
  }

  Settings settings_;
  bool keeps_hindsight_;
  SubmapDivider divider_;
  NearMap near_;
  bool is_unsettled_ = false;
  /// The time that it may spend on the global level. It is earned as the dive goes on.
  double credit_s_ = kMostCreditS;
  TimeNs last_ns_ = kNever;
  /// A map in which the vehicle has not been found yet.
  std::optional<EarlierMap> earlier_;
  bool was_loaded_ = false;
  std::size_t searched_with_ = 0;
};

Mapper::Mapper(const Settings& settings, bool keeps_hindsight)
    : parts_(std::make_unique<Parts>(settings, keeps_hindsight)) {}

Mapper::~Mapper() = default;

void Mapper::load(SavedMap map) {
  parts_->load(std::move(map));
}

void Mapper::add(SeenSurface seen) {
  parts_->views.add(std::move(seen));
}

std::optional<MapCorrection> Mapper::add(const Submap& submap) {
  try {
    const MapCorrection correction = parts_->add(submap);
    // Until the cameras have seen a place again, the map knows nothing that the filter does not.
    const MapperStatus& status = parts_->status;
    const bool is_idle =
        !submap.views.empty() && status.ties == 0 && !status.relocalised && parts_->known.landmarks().empty();
    return is_idle ? std::nullopt : std::optional(correction);
  } catch (const std::domain_error&) {
    // The filter has diverged. A correction for no frame of its own takes the last one away.
    parts_->restart();
    return MapCorrection{.frame_moves = submap.frame_moves - 1};
  }
}

const MapperStatus& Mapper::status() const {
  return parts_->status;
}

SavedMap Mapper::saved() const {
  return parts_->known.saved(parts_->is_tied);
}

Atlas Mapper::atlas() const {
  return parts_->known.atlas();
}

}  // namespace reckon
