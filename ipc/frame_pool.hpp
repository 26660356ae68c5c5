#pragma once

#include <atomic>

#include "common/frame.hpp"

namespace reckon {

/// A fixed number of frame buffers. One thread takes them, and any gives them back, without waiting. A frame
/// that is shared is free once each holder has given it back.
class FramePool {
 public:
  FramePool(std::size_t count, std::size_t bytes_each) : frames_(count), holders_(count) {
    for (Frame& frame : frames_) frame.buffer.resize(bytes_each);
  }

  /// Null if all are taken.
  Frame* take() {
    for (std::size_t k = 0; k < frames_.size(); ++k) {
      int none = 0;
      if (holders_[k].compare_exchange_strong(none, 1, std::memory_order_acquire)) return &frames_[k];
    }
    return nullptr;
  }

  /// Adds a holder. The caller is one, and from now on none may write to the frame.
  void share(const Frame& frame) {
    holders_[&frame - frames_.data()].fetch_add(1, std::memory_order_relaxed);
  }

  void give_back(const Frame& frame) {
    holders_[&frame - frames_.data()].fetch_sub(1, std::memory_order_release);
  }

 private:
  std::vector<Frame> frames_;
  std::vector<std::atomic<int>> holders_;
};

}  // namespace reckon
