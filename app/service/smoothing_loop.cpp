#include "app/service/smoothing_loop.hpp"

#include <unistd.h>

namespace reckon {
namespace {

/// Added to the service's own. Nobody steers by what it gives.
constexpr int kSmootherNiceness = 10;
constexpr std::chrono::milliseconds kSmootherIdle{100};

/// At the end, a whole lag's poses come at once, and so do those of a backlog.
std::size_t smoothed_pose_slots(const Settings& settings) {
  return 1024 + static_cast<std::size_t>(2 * settings.smoothing_lag_s / ForwardPass::kNodeIntervalS);
}

}  // namespace

SmoothingLoop::SmoothingLoop(const Rig& rig, const Settings& settings, const Doorbell& publisher_bell)
    : feed(rig, settings),
      poses(smoothed_pose_slots(settings)),
      smoother_(rig, settings, [this, &publisher_bell](const LaggedPose& pose) {
        poses.push({pose_count_++, pose});
        publisher_bell.ring();
      }) {}

void SmoothingLoop::run(const std::stop_token& stop, const WarningHandler& warn) {
  [[maybe_unused]] const int niceness = ::nice(kSmootherNiceness);
  try {
    work(stop);
  } catch (const std::exception& error) {
    has_failed_ = true;
    warn(std::string("the smoother has failed, and poses go on without it: ") + error.what());
  }
}

void SmoothingLoop::work(const std::stop_token& stop) {
  while (true) {
    // Read before the feed, so that nothing pushed before the stop is left in it.
    const bool stopping = stop.stop_requested();
    if (feed.deliver_to(smoother_)) continue;
    if (stopping) break;
    bell.wait(kSmootherIdle);
  }
  // After a gap the frame may have moved, and there is no copy to tell.
  if (!feed.is_interrupted()) smoother_.finish();
}

SmoothingStatus SmoothingLoop::status() const {
  SmoothingState state = feed.is_interrupted() ? SmoothingState::behind : SmoothingState::smoothing;
  if (has_failed_) state = SmoothingState::failed;
  return {state, pose_count_, poses.dropped(), feed.overflows()};
}

}  // namespace reckon
