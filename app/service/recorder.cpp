#include "app/service/recorder.hpp"

#include <pthread.h>

#include <csignal>

#include "app/service/record_loop.hpp"
#include "common/host_clock.hpp"

namespace reckon {
namespace {

constexpr TimeNs kStalledAfterNs = 2'000'000'000;
constexpr TimeNs kLongestStopNs = 5'000'000'000;

/// A limit on the size of files then fails the write, and does not end the program.
void block_file_size_signal() {
  sigset_t signals;
  ::sigemptyset(&signals);
  ::sigaddset(&signals, SIGXFSZ);
  ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace

Recorder::Recorder(const Vehicle& vehicle, mcap::OutputOpener open, WarningHandler warn)
    : loop_(vehicle.record.folder.empty() ? nullptr : std::make_shared<RecordLoop>(vehicle, std::move(open))),
      warn_(std::move(warn)) {}

RecordFeed* Recorder::feed() {
  return loop_ ? &loop_->feed() : nullptr;
}

void Recorder::start() {
  if (!loop_) return;
  started_ns_ = host_now_ns();
  std::promise<void> ended;
  ended_ = ended.get_future();
  thread_ = std::jthread([loop = loop_, ended = std::move(ended)](const std::stop_token& stop) mutable {
    ::pthread_setname_np(::pthread_self(), "reckon-record");
    block_file_size_signal();
    loop->run(stop);
    ended.set_value();
  });
}

bool Recorder::is_stalled() const {
  return host_now_ns() - std::max(loop_->alive_ns(), started_ns_) > kStalledAfterNs;
}

RecordStatus Recorder::check() {
  if (!loop_) return {};
  RecordStatus status = loop_->status();
  if (is_stalled()) {
    status.state = RecordState::stalled;
    status.problem = "the disk does not answer";
  }
  const RecordFeed& rings = loop_->feed();
  status.dropped_measurements = rings.measurements.dropped();
  status.dropped_published = rings.published.dropped();
  for (const ByteRing& ring : rings.raw) status.dropped_raw += ring.dropped();
  for (const auto& camera : rings.frames)
    status.dropped_frames += camera.second.waiting.dropped() + camera.second.tracks.dropped();
  for (const auto& sidescan : rings.pings) status.dropped_frames += sidescan.second.dropped();

  if (status.problem.view() != told_) {
    told_ = status.problem.view();
    warn_(told_.empty() ? "recording again" : "not recording: " + told_);
  }
  const bool has_dropped =
      status.dropped_measurements + status.dropped_published + status.dropped_raw + status.dropped_frames > 0;
  if (has_dropped && !std::exchange(told_of_drops_, true)) {
    warn_("the recording has gaps, since the recorder could not keep up; the topic 'health' counts them");
  }
  return status;
}

void Recorder::stop() {
  if (!thread_.joinable()) return;
  thread_.request_stop();
  const TimeNs deadline_ns = host_now_ns() + kLongestStopNs;
  while (ended_.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
    if (is_stalled() || host_now_ns() > deadline_ns) {
      thread_.detach();
      warn_(
          "the disk is too slow to wait for; the recording's last part is left open, and can be read as it "
          "is");
      return;
    }
  }
  thread_.join();
  check();
}

}  // namespace reckon
