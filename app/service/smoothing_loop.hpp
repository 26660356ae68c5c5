#pragma once

#include <stop_token>

#include "app/service/smoothing_feed.hpp"
#include "app/service/smoothing_status.hpp"
#include "common/input_error.hpp"
#include "estimator/smoother/lag_smoother.hpp"
#include "ipc/doorbell.hpp"

namespace reckon {

/// The smoother's thread: settled measurements in, and poses with hindsight out to the publisher.
class SmoothingLoop {
 public:
  /// All arguments must outlive it.
  SmoothingLoop(const Rig& rig, const Settings& settings, const Doorbell& publisher_bell);

  /// Lowers its thread's priority. After a stop is requested and the bell rung, it empties the feed, gives
  /// the poses that are waiting and returns. It does not throw.
  void run(const std::stop_token& stop, const WarningHandler& warn);
  /// Any thread's.
  [[nodiscard]] SmoothingStatus status() const;

  SmoothingFeed feed;
  SpscRing<NumberedLaggedPose> poses;
  /// Only for stopping: it looks into the feed on its own.
  Doorbell bell;

 private:
  void work(const std::stop_token& stop);

  LagSmoother smoother_;
  std::atomic<std::uint64_t> pose_count_ = 0;
  std::atomic<bool> has_failed_ = false;
};

}  // namespace reckon
