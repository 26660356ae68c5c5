#pragma once

#include <atomic>

#include "common/frame.hpp"

namespace reckon {

/// A fixed number of frame buffers. One thread takes them, and any gives them back, without waiting.
class FramePool {
 public:
  FramePool(std::size_t count, std::size_t bytes_each) : frames_(count), taken_(count) {
    for (Frame& frame : frames_) frame.buffer.resize(bytes_each);
  }

  /// Null if all are taken.
  Frame* take() {
    for (std::size_t k = 0; k < frames_.size(); ++k) {
      if (!taken_[k].exchange(true, std::memory_order_acquire)) return &frames_[k];
    }
    return nullptr;
  }

  void give_back(const Frame& frame) {
    taken_[&frame - frames_.data()].store(false, std::memory_order_release);
  }

 private:
  std::vector<Frame> frames_;
  std::vector<std::atomic<bool>> taken_;
};

}  // namespace reckon
