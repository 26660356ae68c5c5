#pragma once

#include <deque>
#include <mutex>

#include "estimator/views/viewer.hpp"

namespace reckon {

/// Between the tracker's thread and the mapper's, and no other: views that await the submap with their pose.
class ViewQueue {
 public:
  /// False, and counted, if the mapper is too far behind to take it.
  bool put(View view) {
    const std::scoped_lock lock(mutex_);
    // One this old is of a frame that never reached the filter, and so no submap will ask for it.
    for (; !views_.empty() && to_seconds(view.stamp_ns() - views_.front().stamp_ns()) > kStaleS; ++dropped_)
      views_.pop_front();
    if (views_.size() == kCapacity) {
      ++dropped_;
      return false;
    }
    views_.push_back(std::move(view));
    return true;
  }

  /// The one with this stamp. Any before it are dropped.
  std::optional<View> take(TimeNs stamp_ns) {
    const std::scoped_lock lock(mutex_);
    for (; !views_.empty() && views_.front().stamp_ns() < stamp_ns; ++dropped_) views_.pop_front();
    if (views_.empty() || views_.front().stamp_ns() != stamp_ns) return std::nullopt;
    std::optional<View> view = std::move(views_.front());
    views_.pop_front();
    return view;
  }

  [[nodiscard]] std::uint64_t dropped() const {
    const std::scoped_lock lock(mutex_);
    return dropped_;
  }

 private:
  static constexpr std::size_t kCapacity = 4;
  static constexpr double kStaleS = 15;

  mutable std::mutex mutex_;
  std::deque<View> views_;
  std::uint64_t dropped_ = 0;
};

}  // namespace reckon
