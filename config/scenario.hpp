#pragma once

#include <filesystem>

#include "estimator/rig.hpp"

namespace reckon {

struct Waypoint {
  Vec3 position_m = Vec3::Zero();
  /// Without it, the vehicle points along each leg.
  std::optional<Vec3> rpy_rad;
  /// The time that the leg to here takes.
  double travel_s = 0;
  double hold_s = 0;
};

struct PathPlan {
  std::vector<Waypoint> waypoints;
  /// How long a change of velocity, and a turn at a waypoint, take.
  double blend_s = 6;
  /// Rocking about the body's axes, as in a swell.
  Vec3 sway_rad = Vec3::Zero();
  double sway_period_s = 5;
};

/// What goes wrong with a simulated sensor, beyond the noise that it declares. A constant error that is not
/// given is drawn from the sensor's own sigma for it.
struct SensorFaults {
  /// From and to, in seconds from the start.
  std::vector<std::array<double, 2>> dropouts_s;
  double dropout_probability = 0;
  double outlier_probability = 0;
  std::optional<Vec3> gyroscope_bias;
  std::optional<Vec3> accelerometer_bias;
  std::optional<double> heading_offset_rad;
  std::optional<double> scale_error;
  double fix_sigma_m = 1.5;
};

struct Scenario {
  std::uint64_t seed = 1;
  /// Its `start`, if any, holds only sigmas: the simulator draws the pose about the true one.
  Rig rig;
  /// One for each sensor.
  std::vector<SensorFaults> faults;
  PathPlan path;
  /// Of a flat seabed, for the DVL's altitude.
  std::optional<double> seabed_depth_m;
};

[[nodiscard]] Scenario load_scenario(const std::filesystem::path& file);

}  // namespace reckon
