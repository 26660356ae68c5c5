#include "app/service/track_loop.hpp"

#include <fmt/format.h>

#include "app/service/misfit.hpp"
#include "app/telemetry/glimpse.hpp"
#include "common/host_clock.hpp"
#include "recording/mcap/images.hpp"

namespace reckon {
namespace {

/// How often a frame that awaits its partner is looked at again.
constexpr std::chrono::milliseconds kPartnerPoll{10};

}  // namespace

TrackLoop::TrackLoop(const Rig& rig, const Settings& settings, VisionLinks& links, WarningHandler warn)
    : rig_(rig),
      links_(links),
      warn_(std::move(warn)),
      pairer_(rig_),
      turns_(rig_),
      tracker_(rig_, settings),
      given_(rig_, settings),
      has_odometry_(settings.visual_odometry) {
  if (links_.second) viewer_.emplace(rig_, settings);
}

bool TrackLoop::step(bool ended) {
  const TimeNs now_ns = host_now_ns();
  collect(now_ns);
  const auto pair = newest_pair(ended ? kMaxTimeNs : now_ns);
  if (!pair || !pair->first) return false;
  try {
    track(shots_.at(pair->first->ticket), pair->second ? &shots_.at(pair->second->ticket) : nullptr);
  } catch (const std::exception& error) {
    // The vehicle navigates on, with or without this frame.
    tell_once(links_.first, "the tracker has failed on a frame", error.what());
  }
  let_go(*pair);
  return true;
}

void TrackLoop::rest() const {
  links_.tracker_bell.wait(pairer_.holds_any() ? kPartnerPoll : VisionLinks::kIdle);
}

void TrackLoop::collect(TimeNs now_ns) {
  for (; const VisionLinks::Turn* turn = links_.turns.front(); links_.turns.pop())
    turns_.add(turn->time_ns, turn->rate_body);

  std::vector<Shot> fresh;
  for (auto& [id, camera] : links_.cameras) {
    for (const Frame* frame : camera.frames.collect()) {
      if (frame != nullptr) fresh.push_back({id, frame->time_ns, frame});
    }
    for (; const Arrival* arrival = camera.tracks.front(); camera.tracks.pop())
      fresh.push_back({id, arrival->measurement.time_ns, nullptr, arrival->tracks});
  }
  std::ranges::sort(fresh, {}, &Shot::time_ns);
  for (Shot& shot : fresh) {
    pairer_.add(shot.camera, shot.time_ns, next_ticket_, now_ns);
    shots_[next_ticket_++] = std::move(shot);
  }
}

std::optional<FramePairer::Pair> TrackLoop::newest_pair(TimeNs now_ns) {
  std::optional<FramePairer::Pair> newest;
  while (auto pair = pairer_.next(now_ns)) {
    if (pair->first) std::swap(newest, pair);
    if (pair) let_go(*pair);
  }
  return newest;
}

void TrackLoop::track(Shot& first, Shot* second) {
  const TimeNs begun_ns = host_now_ns();
  const std::vector<std::uint64_t> bad = links_.tracked.take_bad_features();
  TrackHandover::Parcel parcel{{first.time_ns}};
  if (first.tracks) {
    parcel.is_pair = second != nullptr && second->tracks;
    given_.drop(bad);
    if (has_odometry_)
      parcel.frame = given_.track(first.time_ns, *first.tracks,
                                  parcel.is_pair ? *second->tracks : std::span<const TrackedPixel>());
    offer_glimpse(parcel.frame, nullptr);
  } else {
    tracker_.drop(bad);
    const Frame* pixels = pixels_of(first);
    if (pixels == nullptr) return;
    const Frame* second_pixels = second != nullptr ? pixels_of(*second) : nullptr;
    parcel.is_pair = second_pixels != nullptr;
    const auto before_ns = std::exchange(tracked_ns_, first.time_ns);
    const auto turn = before_ns ? turns_.turn(*before_ns, first.time_ns) : std::nullopt;
    if (has_odometry_) parcel.frame = tracker_.track(*pixels, second_pixels, turn);
    if (second_pixels != nullptr) review(parcel.frame, *pixels, *second_pixels);
    offer_glimpse(parcel.frame, pixels);
  }
  first.handed_on = true;
  if (second != nullptr) second->handed_on = parcel.is_pair;

  figures_.pairs += parcel.is_pair ? 1 : 0;
  figures_.features = static_cast<std::uint32_t>(parcel.frame.features.size());
  figures_.time.add(host_now_ns() - begun_ns, ++figures_.frames);
  latest_.write(figures_);
  if (const auto stale = links_.tracked.put(std::move(parcel))) links_.count_dropped(*stale);
  links_.adjuster_bell.ring();
}

void TrackLoop::review(TrackedFrame& tracked, const Frame& first, const Frame& second) {
  if (!viewer_) return;
  if (auto view = viewer_->review(tracked, first, second))
    tracked.is_view = links_.views->put(std::move(*view));
}

void TrackLoop::offer_glimpse(const TrackedFrame& tracked, const Frame* pixels) const {
  if (const int width = links_.station ? links_.station->glimpse.take_wanted_width() : 0; width > 0)
    links_.station->glimpse.put(glimpse_of(tracked, pixels, rig_.sensors[links_.first].camera, width));
}

const Frame* TrackLoop::pixels_of(const Shot& shot) {
  const auto refuse = [&](const char* fault, const std::string& cause) {
    ++unreadable_;
    tell_once(shot.camera, fault, cause);
    return nullptr;
  };
  const Frame* frame = shot.frame;
  if (frame == nullptr) return refuse("it gives tracks", "its partner gives images");
  if (frame->format == PixelFormat::jpeg) {
    Darkroom& room = darkrooms_[shot.camera];
    const std::string cause = room.decoder.decode(*frame, room.decoded);
    if (!cause.empty()) return refuse("a frame cannot be decoded", cause);
    frame = &room.decoded;
  }
  if (const std::string misfit = misfit_of(*frame, rig_.sensors[shot.camera].camera); !misfit.empty())
    return refuse("a frame does not fit the calibration", misfit);
  const Bytes bytes = Bytes(frame->buffer).first(std::min(frame->size, frame->buffer.size()));
  if (!mcap::Pixels{frame->format, frame->width, frame->height, bytes}.are_whole_rows())
    return refuse("a frame cannot be decoded", "its length does not fit its size and format");
  return frame;
}

void TrackLoop::let_go(const FramePairer::Pair& pair) {
  for (const auto& entry : {pair.first, pair.second}) {
    if (!entry) continue;
    const Shot shot = shots_.extract(entry->ticket).mapped();
    if (!shot.handed_on) links_.count_dropped(shot.camera);
    if (shot.frame != nullptr) links_.cameras.at(shot.camera).frames.release(*shot.frame);
  }
}

void TrackLoop::tell_once(SensorId camera, const std::string& fault, const std::string& cause) {
  if (!told_.emplace(camera, fault).second) return;
  warn_(fmt::format("{}: {}: {}; such frames are dropped, and the topic 'health' counts them",
                    in_quotes(rig_.sensors[camera].name), fault, cause));
}

}  // namespace reckon
