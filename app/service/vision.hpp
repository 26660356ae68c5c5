#pragma once

#include <future>
#include <thread>

#include "app/service/vision_links.hpp"
#include "app/service/vision_status.hpp"
#include "common/input_error.hpp"

namespace reckon {

/// The service's hold on the tracker's and the adjuster's threads. No call waits for them, except stop() for
/// a while.
class Vision {
 public:
  /// It does nothing if the rig has no camera. `warn` is also called from the two threads.
  Vision(const Rig& rig, const Settings& settings, std::shared_ptr<const Doorbell> filter_bell,
         WarningHandler warn);
  Vision(const Vision&) = delete;
  Vision& operator=(const Vision&) = delete;
  ~Vision() { stop(); }

  /// Null if it is off.
  VisionLinks* links();
  void start();
  /// The status. It tells the user of a thread that hangs, and when that is over. One thread at a time.
  VisionStatus check();
  /// After the last frame, and before the filter stops. They finish what is waiting; a thread that does not
  /// end in time is left behind.
  void stop();

 private:
  /// All that the threads refer to, so that one that hangs can outlive the service.
  struct Parts;
  struct Worker {
    std::jthread thread;
    std::future<void> ended;
  };

  void stop(Worker& worker, const Doorbell& bell);

  std::shared_ptr<Parts> parts_;
  WarningHandler warn_;
  bool told_of_stall_ = false;
  Worker tracker_;
  Worker adjuster_;
};

}  // namespace reckon
