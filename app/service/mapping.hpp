#pragma once

#include <future>
#include <thread>

#include "app/service/map_loop.hpp"
#include "config/vehicle.hpp"

namespace reckon {

/// The service's hold on the mapper's thread. No call waits for it, except stop() for a while.
class Mapping {
 public:
  /// It does nothing unless has_submaps(). `warn` is also called
  /// from the thread.
  Mapping(const Vehicle& vehicle, const Submap& blank, MapStore store, WarningHandler warn);
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() { stop(); }

  /// Null if it is off.
  MappingLinks* links() { return loop_ ? &loop_->links : nullptr; }
  /// Before it starts. `rig` is the estimator's.
  void take_views(std::shared_ptr<ViewQueue> views, const Rig& rig, const Settings& settings);
  void start();
  /// The status. It tells the user when the thread hangs, and when a submap is lost. One thread at a time.
  MappingStatus check();
  /// After the filter's last submap. The thread takes what is waiting and saves the map; if it does not end
  /// in time, it is left behind.
  void stop();

 private:
  /// Shared with the thread, so that one that hangs can outlive the service.
  std::shared_ptr<MapLoop> loop_;
  WarningHandler warn_;
  bool told_of_stall_ = false;
  bool told_of_loss_ = false;
  std::jthread thread_;
  std::future<void> ended_;
};

}  // namespace reckon
