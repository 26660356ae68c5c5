#pragma once

#include <optional>

#include "common/measurement.hpp"
#include "estimator/sidescan/swath.hpp"

namespace reckon {

/// An object that stands out from the seabed.
struct Detection {
  Side side = Side::port;
  /// Of its middle ping.
  TimeNs time_ns = 0;
  std::uint64_t first_ping = 0;
  std::uint64_t last_ping = 0;
  /// On the ground, from the start of its highlight to the end of its shadow.
  double near_m = 0;
  double far_m = 0;
  /// Along the track.
  double length_m = 0;
  double height_m = 0;
  /// The weaker of highlight and shadow, in standard deviations of the seabed around.
  double sigmas = 0;
  /// Its centre, in the sensor's frame at `time_ns`. Nothing if that is known too late or too poorly.
  std::optional<LandmarkSample> sighting;
};

struct SidescanCounts {
  std::uint64_t pings = 0;
  /// Without echoes, with a range or scale that makes no sense, or with a stamp that repeats.
  std::uint64_t unusable = 0;
  std::uint64_t without_bottom = 0;
  std::uint64_t detections = 0;
  std::uint64_t sightings = 0;
};

}  // namespace reckon
