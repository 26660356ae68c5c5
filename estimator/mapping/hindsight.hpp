#pragma once

#include "estimator/mapping/global_level.hpp"
#include "estimator/mapping/patch_store.hpp"
#include "estimator/mapping/tie.hpp"

namespace reckon {

/// Every submap as it came, and every match, so that all can be solved anew without the joins.
class MapHindsight {
 public:
  /// `values` must have all the map's keys.
  void add_map(const LocalMap& map, const MapValues& values);
  /// Of the map that was added last, which is a submap's.
  void add_stations(const Submap& submap, const DiveKeys& keys);
  void add_views(const Submap& submap, const DiveKeys& keys, const PatchStore& patches);
  void add_tie(const Tie& tie);
  void add_loop(TimeNs time_ns, std::int64_t submaps_back, int shared);
  void set_record(MapKey key, const LandmarkRecord& record) { records_[key] = record; }
  void rename(MapKey from, MapKey to);
  GlobalLevel& level() { return level_; }

  /// It starts from `latest`, where that has a value.
  [[nodiscard]] Atlas atlas(const MapValues& latest) const;

 private:
  struct Station {
    TimeNs time_ns = 0;
    MapKey vehicle = 0;
    std::optional<std::size_t> map;
  };

  GlobalLevel level_;
  std::size_t last_map_ = 0;
  std::map<MapKey, LandmarkRecord> records_;
  std::vector<Station> stations_;
  std::vector<Atlas::Loop> loops_;
  std::map<MapKey, Atlas::View> views_;
  std::vector<Atlas::Tie> ties_;
};

}  // namespace reckon
