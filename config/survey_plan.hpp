#pragma once

#include <array>
#include <optional>
#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon {

/// A rectangle along north and east.
struct Area {
  Vec2 centre_m = Vec2::Zero();
  Vec2 size_m = Vec2::Zero();
};

/// Lawnmower patterns over an area, each across the last, and at the end back to where they began.
struct SurveyPlan {
  Area area;
  double depth_m = 0;
  double speed_m_s = 1;
  double duration_s = 0;
  double line_spacing_m = 40;
  /// How far to the side each end of a line may lie, so that no pattern repeats another.
  double wander_m = 5;
};

struct ListedObject {
  Vec2 north_east_m = Vec2::Zero();
  double size_m = 1;
  /// Of its middle. Without it, the object stands on the seabed.
  std::optional<double> depth_m;
};

/// What lies about for `landmarks` and `sidescan` sensors to find: the listed objects, then scattered ones.
struct ObjectsPlan {
  std::vector<ListedObject> listed;
  /// So many are scattered, and so many more on each hectare.
  int count = 0;
  double per_hectare = 0;
  /// Without it, the survey's; or else the waypoints', with a margin.
  std::optional<Area> area;
  /// The least distance from a scattered object to any other.
  double spacing_m = 5;
  /// The least and the greatest width.
  std::array<double, 2> size_m{0.8, 2};
  double height_per_size = 0.5;

  [[nodiscard]] std::size_t scattered_over(const Area& ground) const {
    return static_cast<std::size_t>(count + std::llround(per_hectare * ground.size_m.prod() / 1e4));
  }
};

/// How a `landmarks` sensor sights the objects.
struct SightingPlan {
  /// Each object once, at the instant when it falls behind the sensor's y-z plane. Otherwise each in every
  /// scan.
  bool abeam = false;
  std::array<double, 2> range_m{0.5, 30};
  /// The field of view, from and to.
  std::array<double, 2> bearing_rad{-kPi, kPi};
  std::array<double, 2> elevation_rad{-kPi / 2, kPi / 2};
  double miss_probability = 0;
  /// The share of all sightings that are of nothing.
  double false_share = 0;
  /// An object's identity is its place in the simulation's list. A false sighting has none.
  bool identities = false;
  double wrong_identity_share = 0;
};

/// A `sidescan` sensor, and the seabed as it hears it. Amplitudes are in units of 20 000 counts.
struct SidescanPlan {
  double range_m = 30;
  /// To each side.
  int samples = 512;
  /// Of the beam's axis, below the sensor's x-y plane.
  double tilt_rad = 0.45;
  /// Across the track, between the half-power points.
  double fan_rad = 0.9;
  /// Out and back at full range, beyond what the receiver's gain makes up for.
  double absorption_db = 9;
  double noise = 0.004;
  double surface_echo = 0.03;
  bool speckle = true;
  /// How much patches and grain change the seabed's reflectivity; 0 is an even seabed.
  double texture = 0.4;
  /// From trough to crest.
  double ripple_height_m = 0.03;
  double ripple_wavelength_m = 0.8;
  /// Across their crests.
  double ripple_heading_rad = 1;
  /// Of intensity, against the seabed's.
  double object_reflectivity = 2;
};

}  // namespace reckon
