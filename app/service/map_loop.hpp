#pragma once

#include <stop_token>

#include "app/maps/map_store.hpp"
#include "app/service/mapping_links.hpp"
#include "app/service/mapping_status.hpp"
#include "app/service/view_queue.hpp"

namespace reckon {

/// The mapper's thread: submaps in, corrections out, and the map to its file now and then.
class MapLoop {
 public:
  /// Loads the store's map. `blank` is the estimator's submap.
  MapLoop(const Settings& settings, const Submap& blank, MapStore store, double save_period_s,
          WarningHandler warn);

  /// Before it runs.
  void take_views(std::shared_ptr<ViewQueue> views, const Rig& rig, const Settings& settings);
  /// Until the input has ended and none is left, or a stop is requested; then it saves. It does not throw.
  void run(const std::stop_token& stop);
  /// From now on, a long silence is a stall.
  void note_alive();
  void end_input();
  /// One other thread's.
  MappingStatus status();

  MappingLinks links;

 private:
  void work(const std::stop_token& stop);
  /// Gives the mapper the surfaces of these views.
  void develop_views(const Submap& submap);
  void save();
  void publish();

  Mapper mapper_;
  std::shared_ptr<ViewQueue> views_;
  std::optional<SurfaceMaker> maker_;
  MapStore store_;
  TimeNs save_period_ns_;
  WarningHandler warn_;
  MappingStatus status_;
  bool has_unsaved_ = false;
  bool last_save_failed_ = false;

  Latest<MappingStatus> published_;
  std::atomic<TimeNs> alive_ns_ = kMaxTimeNs;
  std::atomic<bool> input_ended_ = false;
};

}  // namespace reckon
