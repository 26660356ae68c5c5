#include "estimator/sidescan/sighting.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr double kMostTurnRadS = 0.1;
/// Where the fan sweeps the seabed more slowly, the time of passing says little.
constexpr double kLeastSweepMS = 0.1;
/// The fan has to stand upright enough to meet the seabed.
constexpr double kLeastUprightness = 0.7;
/// A highlight that reaches the nadir began in the water column, and one that is far deeper than the object
/// is long or high is not all the object's.
constexpr double kLeastAsideShare = 0.1;
constexpr double kMostAspect = 2.5;
// For a vehicle whose motion is not known.
constexpr double kAssumedSpeedMS = 1.5;
constexpr double kAssumedTiltSigmaRad = 0.1;

/// The centre lies this far from the highlight's start to the shadow's: halfway for a box, and all the way
/// for a ball.
constexpr double kCentreShare = 0.75;
/// Of an object's size, how far its centre may seem to move as it is seen from another side.
constexpr double kAcrossShare = 0.2;
constexpr double kAlongShare = 0.12;
constexpr double kHeightShare = 0.25;

}  // namespace

std::optional<Detection> locate(const Blob& blob, const Passage& passage, const Sensor& sensor) {
  const BodyMotion motion =
      passage.motion.value_or(BodyMotion{.tilt_sigma_rad = kAssumedTiltSigmaRad, .has_velocity = false});
  if (std::abs(motion.rate_rad_s.dot(motion.down)) > kMostTurnRadS) return std::nullopt;
  const Quat R_sensor_body = sensor.T_body_sensor.rotation.conjugate();
  const Vec3 down = R_sensor_body * motion.down;
  // Altitudes and heights are measured within the fan, which is the sensor's y-z plane.
  const double uprightness = std::hypot(down.y(), down.z());
  if (uprightness < kLeastUprightness) return std::nullopt;

  const double across_m = (blob.shadow_from_m - blob.highlight_from_m) / blob.weight;
  const double range_m = blob.highlight_from_m / blob.weight + kCentreShare * across_m;
  const double below_m = blob.altitude_m / blob.weight - blob.height_m / 2;
  const double aside_m = std::sqrt(std::max(square(range_m) - square(below_m), square(passage.cell_m)));
  const Vec3 fan_down = Vec3(0, down.y(), down.z()) / uprightness;
  const Vec3 outward = (passage.side == Side::port ? -1 : 1) * Vec3(0, fan_down.z(), -fan_down.y());
  Vec3 centre = below_m * fan_down + aside_m * outward;

  const Vec3 swept = motion.velocity_m_s + motion.rate_rad_s.cross(sensor.T_body_sensor * centre);
  const double sweep_m_s = motion.has_velocity ? (R_sensor_body * swept).x() : kAssumedSpeedMS;
  const double step_m = std::abs(sweep_m_s) * passage.ping_period_s;
  const double footprint_m = range_m * sensor.sidescan.beam_width_rad;
  // Smoothing has added a ping to it.
  const double length_m = std::max(std::abs(sweep_m_s) * to_seconds(blob.last_ns - blob.first_ns), step_m);
  Detection detection{passage.side, passage.time_ns, blob.first_ping, blob.last_ping,
                      blob.near_m,  blob.far_m,      length_m,        blob.height_m * uprightness};
  const bool has_clear_start =
      blob.near_m > kLeastAsideShare * below_m &&
      across_m < kMostAspect * std::max({length_m, blob.height_m, 3 * passage.cell_m});
  if (blob.is_cut || !has_clear_start || std::abs(sweep_m_s) < kLeastSweepMS) return detection;

  if (motion.has_velocity)
    centre.x() = sweep_m_s * (blob.after_first_s / blob.weight - to_seconds(passage.time_ns - blob.first_ns));
  // Only the near side is seen, so the length stands in for the depth behind it.
  const double size_m = std::max({across_m, length_m - footprint_m, blob.height_m});
  const double along_sigma_m = std::hypot(kAlongShare * size_m, 0.3 * step_m, 0.2 * footprint_m);
  const double height_sigma_m =
      std::hypot(blob.is_open_ended ? blob.height_m : kHeightShare * blob.height_m, passage.cell_m);
  const double level_m = std::max(std::hypot(centre.x(), centre.y()), passage.cell_m);
  detection.sighting = LandmarkSample{
      .range_m = centre.norm(),
      .bearing_rad = std::atan2(centre.y(), centre.x()),
      .elevation_rad = std::atan2(-centre.z(), level_m),
      .sigma = {std::hypot(sensor.sigma.x(), kAcrossShare * size_m, passage.cell_m / 2),
                std::hypot(sensor.sigma.y(), along_sigma_m / level_m),
                std::hypot(sensor.sigma.z(), height_sigma_m / aside_m, motion.tilt_sigma_rad)}};
  return detection;
}

}  // namespace reckon
