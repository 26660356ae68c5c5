#include "app/service/record_loop.hpp"

#include <fmt/chrono.h>

#include "common/host_clock.hpp"
#include "drivers/device.hpp"
#include "drivers/link/back_off.hpp"
#include "recording/effective_yaml.hpp"

namespace reckon {
namespace {

/// This leaves the disk half a second for each sync before more than a second is at stake.
constexpr TimeNs kSyncPeriodNs = 400'000'000;
constexpr double kIdleS = 0.02;
constexpr double kRetryS = 1;
constexpr std::size_t kShareOfRing = 64;
constexpr std::size_t kMostUnwrittenCommands = 256;

std::string utc_text(const char* format, std::chrono::system_clock::time_point time) {
  return fmt::format(fmt::runtime(format), fmt::gmtime(std::chrono::system_clock::to_time_t(time)));
}

std::vector<SensorId> untracked_cameras(const Vehicle& vehicle) {
  std::vector<SensorId> ids;
  for (const CameraEntry& entry : vehicle.cameras) {
    if (!entry.may_be_tracked(vehicle.rig.sensors[entry.id])) ids.push_back(entry.id);
  }
  return ids;
}

}  // namespace

RecordLoop::RecordLoop(const Vehicle& vehicle, mcap::OutputOpener open)
    : RecordLoop(vehicle, std::move(open), std::chrono::system_clock::now()) {}

RecordLoop::RecordLoop(const Vehicle& vehicle, mcap::OutputOpener open,
                       std::chrono::system_clock::time_point now)
    : feed_(vehicle),
      settings_(vehicle.record),
      vehicle_text_(vehicle.text),
      heading_(log_heading(vehicle.rig, vehicle.settings, untracked_cameras(vehicle))),
      open_(std::move(open)),
      store_(settings_.folder, utc_text("{:%Y%m%dT%H%M%SZ}", now), settings_.quota_bytes),
      jpeg_(settings_.jpeg_quality),
      alive_ns_(host_now_ns()) {
  heading_.live = true;
  // Both clocks at one instant, which turns any stamp into a date.
  const auto unix_ns = std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
  heading_.metadata = {{"start_utc", utc_text("{:%FT%TZ}", now)},
                       {"start_unix_ns", std::to_string(unix_ns)},
                       {"start_monotonic_ns", std::to_string(host_now_ns())}};
  for (const DeviceEntry& device : vehicle.devices) heading_.devices.push_back(device.name());
  latest_.write(status_);
}

void RecordLoop::run(const std::stop_token& stop) {
  const StoppableSleep sleep(stop);
  for (bool ended = false; !ended;) {
    // Read before the rings, so that nothing pushed before the stop is left in them.
    const bool stopping = stop.stop_requested();
    alive_ns_ = host_now_ns();
    double rest_s = 0;
    try {
      if (!step()) {
        rest_s = kIdleS;
        if (stopping && log_) {
          log_->add_end(popped_ + feed_.measurements.dropped());
          close_part();
        }
      }
    } catch (const std::filesystem::filesystem_error& error) {
      abandon_part(fmt::format("{}: {}", error.code().message(), settings_.folder.string()));
      rest_s = kRetryS;
    } catch (const std::exception& error) {
      abandon_part(error.what());
      rest_s = kRetryS;
    }
    status_.deleted_parts = store_.deleted();
    latest_.write(status_);
    alive_ns_ = host_now_ns();
    ended = stopping && rest_s > 0;
    if (rest_s > 0) sleep(rest_s);
  }
}

bool RecordLoop::step() {
  if (status_.state == RecordState::stopped) return discard();
  if (!log_) open_part();
  std::size_t taken = write_measurements();
  if (pause_after_) {
    pause(*pause_after_);
    return true;
  }
  // A reader keeps only so many pings that come before their stamps.
  if (taken < kShareOfRing) taken += write_pings();
  taken += write_bytes();
  // Frames are slow to write, and so wait while anything else is behind.
  if (taken < kShareOfRing) taken += write_frames();
  if (taken > 0 && log_->file().finished_size() >= settings_.max_file_bytes) {
    close_part();
  } else if (host_now_ns() >= sync_due_ns_) {
    sync_due_ns_ = host_now_ns() + kSyncPeriodNs;
    log_->file().sync();
    note_synced();
  }
  return taken > 0;
}

void RecordLoop::pause(std::uint64_t measurements) {
  // What the other rings hold is mostly from before the command. A camera may never let its ring run dry.
  for (std::size_t round = 0; round < kShareOfRing; ++round) {
    const std::size_t frames = round < RecordFeed::Frames::kWaiting ? write_frames() : 0;
    if (frames + write_pings() + write_bytes() == 0) break;
  }
  log_->add_end(measurements);
  close_part();
  pause_after_.reset();
  status_.state = RecordState::stopped;
}

bool RecordLoop::discard() {
  while (const RecordFeed::Taken* front = feed_.measurements.front()) {
    const RecordFeed::Taken taken = *front;
    feed_.measurements.pop();
    if (!taken.command) {
      ++popped_;
      continue;
    }
    if (unwritten_commands_.size() == kMostUnwrittenCommands) unwritten_commands_.pop_front();
    unwritten_commands_.push_back(taken);
    if (taken.command->kind == CommandKind::start_recording) {
      status_.state = RecordState::starting;
      return true;
    }
  }
  const auto empty = [](auto& ring, auto& into) {
    while (ring.pop(into)) {
    }
  };
  empty(feed_.published, message_);
  for (ByteRing& ring : feed_.raw) empty(ring, message_);
  for (auto& sidescan : feed_.pings) empty(sidescan.second, ping_);
  for (auto& camera : feed_.frames) {
    RecordFeed::Frames& frames = camera.second;
    while (frames.tracks.front() != nullptr) frames.tracks.pop();
    for (; const Frame* const* frame = frames.waiting.front(); frames.waiting.pop())
      frames.pool->give_back(**frame);
  }
  return false;
}

void RecordLoop::open_part() {
  part_ = store_.next_part();
  store_.make_room(settings_.max_file_bytes);
  synced_bytes_ = 0;
  output_ = open_(part_);
  heading_.metadata["part"] = part_.stem().string();
  log_ = std::make_unique<mcap::LogWriter>(*output_, heading_);
  log_->add_side_file("recorded/vehicle.yaml", bytes_of(vehicle_text_));
  // Nothing is taken from the rings until the disk has shown that it works.
  log_->file().sync();
  mcap::sync_folder(part_.parent_path());
  ++status_.parts;
  status_.part = ShortText((part_.parent_path().filename() / part_.filename()).native());
  note_synced();
  for (const RecordFeed::Taken& taken : std::exchange(unwritten_commands_, {})) {
    if (taken.command) log_->add_command(taken.taken_ns, *taken.command);
  }
}

void RecordLoop::close_part() {
  log_->file().finish();
  note_synced();
  log_.reset();
  output_.reset();
}

void RecordLoop::note_synced() {
  const std::uint64_t written = log_->file().written();
  status_.bytes += written - std::exchange(synced_bytes_, written);
  unsynced_ = 0;
  store_.make_room(written);
  status_.state = RecordState::recording;
  status_.problem = {};
}

void RecordLoop::abandon_part(const std::string& problem) {
  log_.reset();
  if (output_ && synced_bytes_ == 0) {
    // Or else each retry on a full disk would leave a useless file.
    std::error_code ignored;
    std::filesystem::remove(part_, ignored);
  }
  output_.reset();
  status_.unsaved += std::exchange(unsynced_, 0);
  if (status_.state != RecordState::failed) ++status_.failures;
  status_.state = RecordState::failed;
  status_.problem = ShortText(problem);
}

std::size_t RecordLoop::write_measurements() {
  std::size_t count = 0;
  for (; count < kShareOfRing && !pause_after_ && feed_.measurements.front() != nullptr; ++count) {
    const RecordFeed::Taken taken = *feed_.measurements.front();
    feed_.measurements.pop();
    ++unsynced_;
    if (taken.command) {
      if (taken.command->kind == CommandKind::stop_recording) pause_after_ = taken.sequence;
      log_->add_command(taken.taken_ns, *taken.command);
    } else {
      ++popped_;
      log_->add_measurement(taken.taken_ns, taken.sequence, taken.measurement);
    }
  }
  return count;
}

std::size_t RecordLoop::write_bytes() {
  std::size_t count = 0;
  const auto take_share = [&](ByteRing& ring, const auto& write) {
    for (std::size_t k = 0; k < kShareOfRing; ++k, ++count) {
      const auto label = ring.pop(message_);
      if (!label) break;
      ++unsynced_;
      write(*label);
    }
  };
  take_share(feed_.published, [this](const ByteRing::Label& label) {
    if (label.kind == RecordFeed::pose) {
      log_->add_pose(label.time_ns, message_);
    } else if (label.kind == RecordFeed::smoothed) {
      log_->add_smoothed(label.time_ns, message_);
    } else {
      log_->add_health(label.time_ns, message_);
    }
  });
  for (std::size_t device = 0; device < feed_.raw.size(); ++device) {
    take_share(feed_.raw[device], [&](const ByteRing::Label& label) {
      log_->add_raw(device, static_cast<Direction>(label.kind) == Direction::to_device, label.time_ns,
                    message_);
    });
  }
  return count;
}

std::size_t RecordLoop::write_pings() {
  std::size_t count = 0;
  for (auto& [sensor, ring] : feed_.pings) {
    for (std::size_t k = 0; k < kShareOfRing; ++k, ++count) {
      const auto time_ns = ring.pop(ping_);
      if (!time_ns) break;
      ++unsynced_;
      log_->add_ping(host_now_ns(), {*time_ns, sensor, SidescanSample{}}, ping_);
    }
  }
  return count;
}

std::size_t RecordLoop::write_frames() {
  std::size_t count = 0;
  for (auto& camera : feed_.frames) {
    RecordFeed::Frames& frames = camera.second;
    if (const Arrival* front = frames.tracks.front()) {
      const Arrival tracks{host_now_ns(), front->measurement, nullptr, front->tracks};
      frames.tracks.pop();
      ++unsynced_;
      ++count;
      log_->add_tracks(tracks);
    }
    if (frames.waiting.front() == nullptr) continue;
    // It keeps its place in the ring until it is back in the pool, also if the write fails.
    const auto release = [&frames](const Frame* frame) {
      frames.pool->give_back(*frame);
      frames.waiting.pop();
    };
    const std::unique_ptr<const Frame, decltype(release)> frame(*frames.waiting.front(), release);
    write_frame(*frame);
    ++count;
  }
  return count;
}

void RecordLoop::write_frame(const Frame& frame) {
  const mcap::Pixels pixels{frame.format, frame.width, frame.height,
                            Bytes(frame.buffer).first(std::min(frame.size, frame.buffer.size()))};
  if (frame.format != PixelFormat::jpeg && !pixels.are_whole_rows()) {
    ++status_.dropped_frames;
    return;
  }
  ++unsynced_;
  if (frame.format != PixelFormat::jpeg && settings_.frames == FrameRecording::jpeg) {
    log_->add_frame(host_now_ns(), frame, PixelFormat::jpeg, jpeg_.encode(pixels));
  } else {
    log_->add_frame(host_now_ns(), frame, frame.format, pixels.data);
  }
}

}  // namespace reckon
