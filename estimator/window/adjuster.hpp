#pragma once

#include <memory>
#include <span>

#include "estimator/filter/window_link.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"
#include "estimator/tracked_frame.hpp"

namespace reckon {

/// A point of the scene that the window is done with.
struct MapPoint {
  /// Of a keyframe that saw it.
  TimeNs time_ns = 0;
  /// In the first camera's frame at that time.
  Vec3 position_m = Vec3::Zero();
  Colour colour{};
};

struct WindowStatus {
  std::uint64_t frames = 0;
  /// Frames whose pose the window found.
  std::uint64_t located = 0;
  std::uint64_t keyframes = 0;
  /// How often it had to begin again after it had been tracking.
  std::uint64_t losses = 0;
  /// The features that agreed with the last frame's pose.
  std::uint32_t inliers = 0;
  /// The scatter of the reprojection errors, in the calibration's pixels.
  double noise_px = 0;
  /// Frames that descriptors tied to the one before, where optical flow could not.
  std::uint64_t bridges = 0;
};

/// The bundle adjuster of the keyframe window. It has no clock, thread or I/O. For each frame, in time order:
///
///     estimator.window_prior(adjuster.exposure_ns(frame.time_ns), prior);  // until it returns true
///     estimator.add(adjuster.adjust(frame, prior));
class Adjuster {
 public:
  /// The rig must have a camera that it uses.
  Adjuster(const Rig& rig, const Settings& settings);
  Adjuster(const Adjuster&) = delete;
  Adjuster& operator=(const Adjuster&) = delete;
  ~Adjuster();

  /// When the frame with this stamp was exposed, by the time offset found so far.
  [[nodiscard]] TimeNs exposure_ns(TimeNs stamp_ns) const;
  /// A profiler's measurement, as it arrives.
  void add_beam(const Measurement& beam);
  /// The result, like the spans below, is valid until the next call.
  const WindowUpdate& adjust(const TrackedFrame& frame, const WindowPrior& prior);

  /// Features that the last frame showed to be no fixed points. The tracker may drop them.
  [[nodiscard]] std::span<const std::uint64_t> bad_features() const;
  /// The points that the last frame retired.
  [[nodiscard]] std::span<const MapPoint> retired_points() const;
  /// Those that it still holds, for the end of a dive.
  [[nodiscard]] std::vector<MapPoint> live_points() const;
  [[nodiscard]] const WindowStatus& status() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace reckon
