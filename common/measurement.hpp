#pragma once

#include <array>
#include <cstdint>
#include <variant>

#include "common/time.hpp"

namespace reckon {

using Triple = std::array<double, 3>;

// Samples are in the sensor's own frame, in SI units. NaN means unknown.
struct ImuSample {
  Triple rate_rad_s{};
  Triple force_m_s2{};
};
struct GyroSample {
  Triple rate_rad_s{};
};
struct AttitudeSample {
  Triple rpy_rad{};
};
struct DvlSample {
  Triple velocity_m_s{};
  bool valid = false;
  double altitude_m = NAN;
};
struct DepthSample {
  double depth_m = 0;
};
struct FixSample {
  double latitude_deg = 0;
  double longitude_deg = 0;
  double sigma_m = 0;
};
struct LandmarkSample {
  double range_m = 0;
  double bearing_rad = 0;
  double elevation_rad = 0;
  /// −1 if unknown.
  double id = -1;
  /// Of range, bearing and elevation, where this sighting has its own.
  Triple sigma{NAN, NAN, NAN};
};
struct ProfilerSample {
  /// From x toward y.
  double angle_rad = 0;
  /// NaN if there was no return.
  double range_m = 0;
};
/// Only that there was a frame: its pixels travel apart.
struct CameraSample {};
/// Only that there was a ping: its echoes travel apart.
struct SidescanSample {};

/// In the order of Sample's alternatives, which is also the order of fusion within one instant.
enum class SensorType : std::uint8_t {
  imu,
  gyro,
  ahrs,
  dvl,
  depth,
  fix,
  landmarks,
  profiler,
  camera,
  sidescan,
  /// It has no Sample. It keeps the place in a rig of a sensor that the estimator is not to see.
  only_recorded
};
using Sample = std::variant<ImuSample, GyroSample, AttitudeSample, DvlSample, DepthSample, FixSample,
                            LandmarkSample, ProfilerSample, CameraSample, SidescanSample>;

/// Whether the estimator takes this type. The others are recorded and converted only.
constexpr bool is_fused(SensorType type) {
  return type != SensorType::only_recorded;
}

/// Whether the estimator takes LandmarkSamples from a sensor of this type.
constexpr bool sights_landmarks(SensorType type) {
  return type == SensorType::landmarks || type == SensorType::sidescan;
}

/// A sensor's place in the vehicle's list of sensors.
using SensorId = std::uint16_t;

struct Measurement {
  TimeNs time_ns = 0;
  SensorId sensor = 0;
  Sample sample;

  [[nodiscard]] SensorType type() const { return static_cast<SensorType>(sample.index()); }
  /// Whether a sensor of this type gives it. A side-scan gives pings, and the sightings found in them.
  [[nodiscard]] bool fits(SensorType sensor_type) const {
    return type() == sensor_type || (type() == SensorType::landmarks && sights_landmarks(sensor_type));
  }
};

}  // namespace reckon
