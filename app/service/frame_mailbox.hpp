#pragma once

#include <array>
#include <memory>

#include "ipc/frame_pool.hpp"

namespace reckon {

/// A camera's newest frames, from its device's thread to the tracker's. Neither ever waits.
class FrameMailbox {
 public:
  /// Two, so that a pair is still whole when one camera has delivered the frame after it.
  static constexpr std::size_t kSlots = 2;
  /// With those that are being tracked or await their partner. The pool is larger by this many, so a stuck
  /// tracker takes nothing from the camera or the recorder.
  static constexpr std::size_t kMostHeld = 6;

  /// Only before the threads start.
  void draw_on(std::shared_ptr<FramePool> pool) { pool_ = std::move(pool); }

  /// The device's. It takes a share of the frame. False if this frame, or an older one, had to be dropped.
  bool post(const Frame& frame) {
    const Frame* displaced = slots_[next_slot_].exchange(nullptr, std::memory_order_acquire);
    if (displaced != nullptr) release(*displaced);
    if (held_.load(std::memory_order_acquire) == kMostHeld) return false;
    held_.fetch_add(1, std::memory_order_relaxed);
    pool_->share(frame);
    slots_[next_slot_].store(&frame, std::memory_order_release);
    next_slot_ = (next_slot_ + 1) % kSlots;
    return displaced == nullptr;
  }

  /// The tracker's: what has come, in no order, and null for the rest. Each must go to release().
  std::array<const Frame*, kSlots> collect() {
    std::array<const Frame*, kSlots> frames{};
    for (std::size_t k = 0; k < kSlots; ++k)
      frames[k] = slots_[k].exchange(nullptr, std::memory_order_acquire);
    return frames;
  }

  void release(const Frame& frame) {
    pool_->give_back(frame);
    held_.fetch_sub(1, std::memory_order_release);
  }

 private:
  std::shared_ptr<FramePool> pool_;
  std::array<std::atomic<const Frame*>, kSlots> slots_{};
  std::size_t next_slot_ = 0;
  std::atomic<std::size_t> held_ = 0;
};

}  // namespace reckon
