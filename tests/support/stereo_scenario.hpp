#pragma once

#include <fmt/format.h>

#include "config/scenario.hpp"
#include "support/files.hpp"

namespace reckon::test {

/// An IMU, a profiler and a small stereo pair at 10 Hz, 2 m above the seabed. It rests for a second.
inline Scenario stereo_scenario(double duration_s, bool gives_tracks) {
  const auto camera = [gives_tracks](double y_m) {
    return fmt::format(R"(
    sensor_type: camera
    T_BS: [0, -1, 0, 0,  1, 0, 0, {},  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [160, 120]
    camera_model: pinhole
    intrinsics: [130, 130, 80, 60]
    distortion_model: none
    distortion_coefficients: []
    simulate: {})",
                       y_m, gives_tracks ? "{tracks: {count: 40, sigma_px: 0.2}}" : "{}");
  };
  const TempDir temp;
  return load_scenario(write_file(temp / "scenario.yaml", fmt::format(R"(seabed_depth_m: 7
path:
  waypoints:
    - {{position_m: [0, 0, 5], hold_s: 1}}
    - {{position_m: [{}, 0, 5], travel_s: {}}}
sensors:
  cam0: {}
  cam1: {}
  imu0:
    sensor_type: imu
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 100
    gyroscope_noise_density: 1.5e-4
    gyroscope_random_walk: 1.0e-5
    gyroscope_bias_sigma: 0.003
    accelerometer_noise_density: 2.0e-3
    accelerometer_random_walk: 1.0e-4
    accelerometer_bias_sigma: 0.03
  profiler0:
    sensor_type: profiler
    T_BS: [0, 0, 1, 0,  0, -1, 0, 0,  1, 0, 0, 0,  0, 0, 0, 1]
    rate_hz: 50
    range_sigma_m: 0.02
)",
                                                                      0.4 * (duration_s - 1), duration_s - 1,
                                                                      camera(-0.1), camera(0.1))));
}

}  // namespace reckon::test
