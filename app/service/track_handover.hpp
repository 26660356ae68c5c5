#pragma once

#include <mutex>
#include <span>
#include <utility>

#include "estimator/tracked_frame.hpp"

namespace reckon {

/// Between the tracker's thread and the adjuster's, and no other: the newest tracked frame one way, and bad
/// features back.
class TrackHandover {
 public:
  struct Parcel {
    TrackedFrame frame;
    /// The second camera's frame is in it too.
    bool is_pair = false;
  };

  /// Returns the one before it, if the adjuster never took that.
  std::optional<Parcel> put(Parcel parcel) {
    const std::scoped_lock lock(mutex_);
    return std::exchange(waiting_, std::move(parcel));
  }
  std::optional<Parcel> take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(waiting_, std::nullopt);
  }

  /// The tracker takes these before each frame, so they cannot pile up.
  void put_bad_features(std::span<const std::uint64_t> ids) {
    const std::scoped_lock lock(mutex_);
    bad_features_.insert(bad_features_.end(), ids.begin(), ids.end());
  }
  std::vector<std::uint64_t> take_bad_features() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(bad_features_, {});
  }

 private:
  std::mutex mutex_;
  std::optional<Parcel> waiting_;
  std::vector<std::uint64_t> bad_features_;
};

}  // namespace reckon
