# 1398 stereo pairs on crossing lines over 48 by 48 m, 4 m above the seabed, with a noisy and biased DVL and no
# depth sensor. Replay it with `--set vision.odometry=false`, so that only patch landmarks correct the track.
version: 1
seed: 1
known_start: {position_sigma_m: 0.001, attitude_sigma_rad: 0.001}

scene:
  seabed: {depth_m: 24, amplitude_m: 0.8, wavelength_m: 12}
  texture: {width_m: 6}
water: {turbidity: none}

path:
  speed_m_s: 0.6
  sway_rad: [0.03, 0.02, 0.02]
  survey: {size_m: [48, 48], depth_m: 20, duration_s: 1397, line_spacing_m: 8}

sensors:
  ahrs0:
    sensor_type: ahrs
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 1
    sigma_rad: 0.01
    heading_offset_sigma_rad: 0
    deviation_sigma_rad: 0
  dvl0:
    sensor_type: dvl
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 1
    sigma_m_s: 0.08
    scale_sigma: 0
    bias_sigma_m_s: 0.05
    simulate: {bias_m_s: 0.05}
  cam0:
    sensor_type: camera
    T_BS: [0, -1, 0, 0.1,  1, 0, 0, -0.2,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 1
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [260, 260, 159.5, 119.5]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0.0005, -0.0003]
  cam1:
    sensor_type: camera
    T_BS: [0, -1, 0, 0.1,  1, 0, 0, 0.2,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 1
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [261, 261, 161, 118]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.11, 0.025, -0.0002, 0.0004]
