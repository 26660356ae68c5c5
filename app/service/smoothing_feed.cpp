#include "app/service/smoothing_feed.hpp"

#include <algorithm>

#include "estimator/smoother/lag_smoother.hpp"

namespace reckon {
namespace {

std::size_t smoothing_window_slots(const Rig& rig, const Settings& settings) {
  constexpr std::size_t kRingBytes = 8 << 20;
  if (!rig.has(SensorType::camera) || !settings.visual_odometry) return 0;
  const std::size_t errors = window_error_count(window_capacity(settings.max_keyframes));
  return std::clamp<std::size_t>(kRingBytes / (2 * sizeof(double) * errors * errors), 8, 256);
}

}  // namespace

// A whole timeline may settle at once, so the ring holds as much.
SmoothingFeed::SmoothingFeed(const Rig& rig, const Settings& settings)
    : capacity_(settings.queue_capacity),
      items_(capacity_),
      windows_(smoothing_window_slots(rig, settings), WindowUpdate(settings.max_keyframes)),
      last_keyframe_(settings.max_keyframes),
      copied_navigator_(rig, settings),
      copied_keyframe_(settings.max_keyframes) {}

void SmoothingFeed::offer(const Timeline::Entry& entry, const Navigator& settled) {
  if (entry.window != nullptr && entry.window->is_keyframe) last_keyframe_ = *entry.window;
  if (is_interrupted_) {
    if (items_.size() > 0) return;
    copied_navigator_ = settled;
    copied_keyframe_ = last_keyframe_;
    items_.push({.resumes = true});
    is_interrupted_ = false;
  } else if (items_.size() < capacity_ && (entry.window == nullptr || windows_.push(*entry.window))) {
    items_.push({entry});
  } else {
    is_interrupted_ = true;
    ++overflows_;
  }
}

bool SmoothingFeed::deliver_to(LagSmoother& smoother) {
  const Item* item = items_.front();
  if (item == nullptr) return false;
  if (const auto& newest = correction.read()) smoother.correct(*newest);
  if (item->resumes) {
    smoother.resume(copied_navigator_, copied_keyframe_);
  } else {
    Timeline::Entry entry = item->entry;
    if (entry.window != nullptr) entry.window = windows_.front();
    smoother.add(entry);
    if (entry.window != nullptr) windows_.pop();
  }
  items_.pop();
  return true;
}

}  // namespace reckon
