#pragma once

#include <span>

#include "common/measurement_stream.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"
#include "estimator/tracked_frame.hpp"

namespace reckon {

/// Stands in for the Tracker where the user brings tracks in place of images.
class GivenTracks {
 public:
  /// The rig must have a camera.
  GivenTracks(const Rig& rig, const Settings& settings);

  /// `second` is empty where there is no second frame. Points that are not finite, and repeats of an id, are
  /// left out. Of too many it keeps those that it follows, and fills up where the image has fewest. The
  /// result is valid until the next call.
  const TrackedFrame& track(TimeNs time_ns, std::span<const TrackedPixel> first,
                            std::span<const TrackedPixel> second);
  /// For as long as these go on, they are kept only where there is room to spare.
  void drop(std::span<const std::uint64_t> ids);

 private:
  void keep_the_best();

  Vec2 size_px_;
  std::size_t max_features_;
  TrackedFrame frame_;
  std::vector<TrackedPixel> first_;
  std::vector<TrackedPixel> second_;
  // Sorted ids.
  std::vector<std::uint64_t> followed_;
  std::vector<std::uint64_t> doubted_;
};

}  // namespace reckon
