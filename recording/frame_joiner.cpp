#include "recording/frame_joiner.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr std::size_t kMaxHeldMeasurements = 20'000;
/// The recorder lets 8 of each camera wait.
constexpr std::size_t kMaxHeldImages = 24;
constexpr std::size_t kMaxEarlyPings = 1024;

bool is_same_frame(const Arrival& a, const Arrival& b) {
  return a.measurement.sensor == b.measurement.sensor && a.measurement.time_ns == b.measurement.time_ns;
}

/// Whether it still has a place for that kind of content.
bool lacks(const Arrival& arrival, const Arrival& content) {
  if (content.ping) return !arrival.ping;
  return content.image ? !arrival.image : !arrival.tracks;
}

}  // namespace

void FrameJoiner::add_measurement(const Arrival& arrival, bool awaits_content) {
  held_.push_back({arrival, awaits_content});
  if (!awaits_content) return;
  std::deque<Arrival>& waiting = arrival.measurement.type() == SensorType::sidescan ? early_pings_ : early_;
  const auto found = std::ranges::find_if(
      waiting, [&arrival](const Arrival& early) { return is_same_frame(early, arrival); });
  if (found == waiting.end()) return;
  const Arrival content = *found;
  waiting.erase(found);
  add_content(content);
}

void FrameJoiner::add_content(const Arrival& content) {
  auto held = std::find_if(held_.rbegin(), held_.rend(), [&content](const Held& one) {
    return is_same_frame(one.arrival, content) && lacks(one.arrival, content);
  });
  if (held == held_.rend()) {
    std::deque<Arrival>& waiting = content.ping ? early_pings_ : early_;
    if (waiting.size() == (content.ping ? kMaxEarlyPings : kMaxHeldImages)) waiting.pop_front();
    waiting.push_back(content);
    return;
  }
  if (content.image) {
    held->arrival.image = content.image;
    ++held_images_;
  } else if (content.ping) {
    held->arrival.ping = content.ping;
  } else {
    held->arrival.tracks = content.tracks;
  }
  // One camera's frames are written in order, so those before it are lost.
  for (; held != held_.rend(); ++held) {
    if (held->arrival.measurement.sensor == content.measurement.sensor) held->awaits_content = false;
  }
}

bool FrameJoiner::is_ready() const {
  if (held_.empty()) return false;
  // A frame that has tracks may have an image too, which follows at once.
  if (held_.size() == 1 && held_.front().arrival.measurement.type() == SensorType::camera) return false;
  return !held_.front().awaits_content || held_.size() > kMaxHeldMeasurements ||
         held_images_ > kMaxHeldImages;
}

std::optional<Arrival> FrameJoiner::take() {
  if (held_.empty()) return std::nullopt;
  Arrival oldest = std::move(held_.front().arrival);
  held_.pop_front();
  held_images_ -= oldest.image ? 1 : 0;
  return oldest;
}

}  // namespace reckon
