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
  bool visual_odometry = true;
  bool enhance_images = true;

  int submap_landmarks = 15;
  double submap_sigma_m = 3;
  double max_sighting_sigma_m = 1.5;
  double join_share = 0.5;
  int max_joined_landmarks = 45;
  int max_maps = 1000;
  double mapping_work_share = 0.001;
  bool map_patches = true;
  double patch_store_mb = 48;

  double smoothing_lag_s = 10;
  /// 0: from the spacing of the points.
  double seabed_cell_m = 0;
};

}  // namespace reckon
