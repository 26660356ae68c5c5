#pragma once

#include <optional>
#include <string>
#include <vector>

#include "estimator/geometry/earth.hpp"
#include "estimator/geometry/types.hpp"

namespace reckon {

/// The errors of three gyros or three accelerometers, along the sensor's axes.
struct InertialNoise {
  Vec3 noise_density = Vec3::Zero();
  Vec3 random_walk = Vec3::Zero();
  Vec3 bias_sigma = Vec3::Zero();
};

/// EuRoC's description of a lens.
struct CameraModel {
  int width = 0;
  int height = 0;
  std::string model;
  std::vector<double> intrinsics;
  std::string distortion_model;
  std::vector<double> distortion;
};

/// A side-scan's beam, and what counts as an object in its pings.
struct SidescanModel {
  /// Along the track, between the half-power points.
  double beam_width_rad = 0.01;
  double least_height_m = 0.15;
  /// Of a highlight and of its shadow, in standard deviations of the seabed around.
  double threshold_sigmas = 4;
};

/// One sensor: where it sits and how good it is. docs/formats.md explains each figure.
struct Sensor {
  std::string name;
  SensorType type = SensorType::imu;
  Pose T_body_sensor;
  double rate_hz = 0;  ///< 0 if not stated
  double latency_s = 0;
  InertialNoise gyroscope;
  InertialNoise accelerometer;
  Vec3 sigma = Vec3::Zero();  ///< of a sample's first three columns; of a depth, in z
  double heading_offset_sigma_rad = 0;
  double deviation_sigma_rad = 0;
  double scale_sigma = 0;  ///< of a DVL; of a pair's second camera, that of the baseline
  CameraModel camera;
  double time_offset_sigma_s = 0;
  SidescanModel sidescan;
  double bias_sigma_m_s = 0;  ///< of a DVL
};

/// The body's pose at the first measurement.
struct StartPose {
  Pose T_world_body;
  Vec3 position_sigma_m = Vec3::Zero();
  Vec3 attitude_sigma_rad = Vec3::Zero();
};

/// All that the estimator is told of a vehicle and its dive.
struct Rig {
  std::vector<Sensor> sensors;
  std::optional<Geodetic> origin;
  std::optional<StartPose> start;

  /// The first sensor of a type.
  [[nodiscard]] std::optional<SensorId> find(SensorType type) const;
  [[nodiscard]] std::optional<SensorId> find(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> sensor_names() const;
  [[nodiscard]] bool has(SensorType type) const { return find(type).has_value(); }
  [[nodiscard]] bool sights_landmarks() const;
  /// Whether any sensor but a camera tells how the vehicle moves over the ground.
  [[nodiscard]] bool measures_travel() const;
  /// The sensor that drives the motion model: the first IMU, or else the first gyro.
  [[nodiscard]] std::optional<SensorId> inertial_sensor() const;
  /// The camera that forms a stereo pair with the first: the next one that is apart from it and looks its
  /// way.
  [[nodiscard]] std::optional<SensorId> second_camera() const;
  /// False for an IMU or gyro other than that one, for a camera other than those two, for a profiler that is
  /// not the first or has no camera, and for a sensor that is only recorded.
  [[nodiscard]] bool uses(SensorId sensor) const;
  /// The point of the body that the filter follows: the IMU, or else the first DVL, or else the first
  /// camera. Their lever arm then needs no angular acceleration.
  [[nodiscard]] Vec3 tracked_point() const;
};

}  // namespace reckon
