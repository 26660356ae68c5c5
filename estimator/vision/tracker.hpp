#pragma once

#include <memory>
#include <span>

#include "common/frame.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"
#include "estimator/tracked_frame.hpp"

namespace reckon {

/// Follows corners from frame to frame in the rig's first camera, and finds them in its second. It has no
/// clock, thread or I/O, and the same frames give the same tracks.
class Tracker {
 public:
  /// The rig must have a camera.
  Tracker(const Rig& rig, const Settings& settings);
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  ~Tracker();

  /// Frames are of their camera's resolution, and not JPEG. `second` is null where there is none.
  /// `R_before_now` is the first camera's turn since the last call, where a gyro tells it. The result is
  /// valid until the next call.
  const TrackedFrame& track(const Frame& first, const Frame* second, const std::optional<Quat>& R_before_now);
  /// Gives up features that have turned out to be no fixed points.
  void drop(std::span<const std::uint64_t> ids);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace reckon
