#include "app/service/vision.hpp"

#include <pthread.h>
#include <unistd.h>

#include "app/service/adjust_loop.hpp"
#include "app/service/track_loop.hpp"
#include "common/host_clock.hpp"

namespace reckon {

/// What another thread knows of a vision thread, and tells it.
struct Liveness {
  std::atomic<TimeNs> alive_ns = kMaxTimeNs;
  std::atomic<bool> input_ended = false;
};

namespace {

/// Added to the service's own. The filter then has three times a vision thread's claim on a core.
constexpr int kVisionNiceness = 5;
/// For a thread's step, and for the next frame.
constexpr TimeNs kVisionPatienceNs = 2'000'000'000;
/// For the last frames, and then once more for a thread's end.
constexpr std::chrono::seconds kVisionStopWait{1};

/// Works until a stop is requested, or until the input has ended and none is left.
template <class Step, class Loop>
void run_giving_way(const char* name, const std::stop_token& stop, Liveness& liveness, const Loop& loop,
                    const Step& step) {
  // On Linux this holds for the calling thread alone.
  [[maybe_unused]] const int niceness = ::nice(kVisionNiceness);
  ::pthread_setname_np(::pthread_self(), name);
  while (!stop.stop_requested()) {
    const bool ended = liveness.input_ended;
    liveness.alive_ns = host_now_ns();
    if (step(ended)) continue;
    if (ended) break;
    loop.rest();
  }
  liveness.alive_ns = kMaxTimeNs;
}

}  // namespace

struct Vision::Parts {
  Parts(const Rig& rig, const Settings& settings, std::shared_ptr<const Doorbell> filter_bell,
        const WarningHandler& warn)
      : links(rig, settings, std::move(filter_bell)),
        tracking(rig, settings, links, warn),
        adjusting(rig, settings, links, warn) {}

  VisionLinks links;
  TrackLoop tracking;
  AdjustLoop adjusting;
  Liveness tracker;
  Liveness adjuster;
};

Vision::Vision(const Rig& rig, const Settings& settings, std::shared_ptr<const Doorbell> filter_bell,
               WarningHandler warn)
    : parts_(rig.has(SensorType::camera)
                 ? std::make_shared<Parts>(rig, settings, std::move(filter_bell), warn)
                 : nullptr),
      warn_(std::move(warn)) {}

VisionLinks* Vision::links() {
  return parts_ ? &parts_->links : nullptr;
}

void Vision::start() {
  if (!parts_) return;
  const auto launch = [](auto work) {
    std::packaged_task<void(std::stop_token)> task(std::move(work));
    std::future<void> ended = task.get_future();
    return Worker{std::jthread(std::move(task)), std::move(ended)};
  };
  tracker_ = launch([parts = parts_](const std::stop_token& stop) {
    run_giving_way("reckon-track", stop, parts->tracker, parts->tracking,
                   [&](bool ended) { return parts->tracking.step(ended); });
  });
  adjuster_ = launch([parts = parts_](const std::stop_token& stop) {
    run_giving_way("reckon-adjust", stop, parts->adjuster, parts->adjusting,
                   [&](bool /*ended*/) { return parts->adjusting.step(stop); });
  });
}

VisionStatus Vision::check() {
  if (!parts_) return {};
  VisionStatus status{VisionState::waiting, parts_->tracking.figures(), parts_->adjusting.figures()};
  for (const auto& camera : parts_->links.cameras)
    status.frames_dropped += parts_->links.dropped[camera.first];
  status.frames_unreadable = parts_->tracking.unreadable();

  const TimeNs long_ago_ns = host_now_ns() - kVisionPatienceNs;
  const bool tracker_hangs = parts_->tracker.alive_ns < long_ago_ns;
  const bool is_stalled = tracker_hangs || parts_->adjuster.alive_ns < long_ago_ns;
  const AdjusterFigures& adjuster = status.adjuster;
  if (is_stalled) {
    status.state = VisionState::stalled;
  } else if (adjuster.last_frame_ns > long_ago_ns) {
    status.state =
        adjuster.last_located_ns == adjuster.last_frame_ns ? VisionState::tracking : VisionState::searching;
  }
  if (std::exchange(told_of_stall_, is_stalled) != is_stalled) {
    warn_(!is_stalled ? std::string("vision runs again")
                      : std::string(tracker_hangs ? "the tracker" : "the adjuster") +
                            " does not answer; poses go on without the cameras");
  }
  return status;
}

void Vision::stop() {
  if (!parts_) return;
  parts_->tracker.input_ended = true;
  stop(tracker_, parts_->links.tracker_bell);
  parts_->adjuster.input_ended = true;
  stop(adjuster_, parts_->links.adjuster_bell);
}

void Vision::stop(Worker& worker, const Doorbell& bell) {
  if (!worker.thread.joinable()) return;
  bell.ring();
  worker.ended.wait_for(kVisionStopWait);
  worker.thread.request_stop();
  if (worker.ended.wait_for(kVisionStopWait) == std::future_status::ready) {
    worker.thread.join();
  } else {
    worker.thread.detach();
    warn_("a vision thread does not end, and is left behind");
  }
}

}  // namespace reckon
