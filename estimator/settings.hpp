#pragma once

namespace reckon {

/// What holds for the estimator as a whole. docs/configuration.md explains each.
struct Settings {
  double horizon_s = 0.5;
  int queue_capacity = 8192;
  int max_keyframes = 12;
  int max_landmarks = 32;
  double start_wait_s = 1.5;

  double acceleration_noise_density = 0.2;
  double angular_acceleration_noise_density = 0.1;

  bool reject_outliers = true;
  double recovery_s = 5;

  double max_velocity_sigma_m_s = 0.5;
  double max_position_sigma_m = 1e9;
  double max_unaided_s = 60;

  double jump_m = 0.25;
  double jump_rad = 0.05;

  int max_features = 200;
  int max_tracked_pixels = 400'000;
  int retrack_frames = 5;
  /// In an image 640 pixels wide.
  double keyframe_parallax_px = 30;
};

}  // namespace reckon
