#pragma once

#include <future>
#include <thread>

#include "app/service/record_feed.hpp"
#include "app/service/record_status.hpp"
#include "common/input_error.hpp"
#include "recording/mcap/output.hpp"

namespace reckon {

class RecordLoop;

/// The service's hold on the recorder's thread. No call waits for the disk, except stop() for a while.
class Recorder {
 public:
  /// It does nothing if the vehicle names no folder. `warn` is called from check() and stop().
  Recorder(const Vehicle& vehicle, mcap::OutputOpener open, WarningHandler warn);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() { stop(); }

  /// Null if it is off.
  RecordFeed* feed();
  void start();
  /// The status. It tells the user of a new problem, and when that is over. One thread at a time.
  RecordStatus check();
  /// After the feed's last push. A thread that the disk does not release in time is left behind.
  void stop();

 private:
  [[nodiscard]] bool is_stalled() const;

  std::shared_ptr<RecordLoop> loop_;
  WarningHandler warn_;
  TimeNs started_ns_ = 0;
  std::string told_;
  bool told_of_drops_ = false;
  std::future<void> ended_;
  std::jthread thread_;
};

}  // namespace reckon
