#pragma once

#include "estimator/filter/submap_link.hpp"
#include "estimator/navigation/navigator.hpp"
#include "ipc/latest.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

class LagSmoother;

/// The way from the filter's thread to the smoother's. Offering never waits, allocates or calls the system.
///
/// A smoother that missed an entry would go on wrong. So once a ring is full, nothing more goes in until the
/// smoother has taken all that came before; then it gets a copy of the settled navigator to go on from.
class SmoothingFeed {
 public:
  /// They must be the estimator's, or equal to them, and outlive it.
  SmoothingFeed(const Rig& rig, const Settings& settings);

  /// The filter's. `settled` has just taken the entry.
  void offer(const Timeline::Entry& entry, const Navigator& settled);
  /// The smoother's: hands it the oldest that is waiting. False if there is none.
  bool deliver_to(LagSmoother& smoother);

  // Any thread's.
  [[nodiscard]] bool is_interrupted() const { return is_interrupted_; }
  [[nodiscard]] std::uint64_t overflows() const { return overflows_; }

  /// The mapper's newest that the poses have.
  Latest<std::optional<MapCorrection>> correction;

 private:
  struct Item {
    /// Its `window` only says that there is one in `windows_`.
    Timeline::Entry entry;
    /// It stands for the copy, and not for an entry.
    bool resumes = false;
  };

  std::size_t capacity_;
  SpscRing<Item> items_;
  SpscRing<WindowUpdate> windows_;
  /// The filter's own.
  WindowUpdate last_keyframe_;
  /// The filter writes these while `items_` is empty, and the smoother reads them while it is not.
  Navigator copied_navigator_;
  WindowUpdate copied_keyframe_;
  std::atomic<bool> is_interrupted_ = false;
  std::atomic<std::uint64_t> overflows_ = 0;
};

}  // namespace reckon
