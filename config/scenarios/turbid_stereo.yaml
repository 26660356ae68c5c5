# A down-looking stereo pair and a MEMS IMU, 30 m through murky water with snow and fish.
version: 1
seed: 1

scene:
  seabed: {depth_m: 22, amplitude_m: 0.25, wavelength_m: 4}
water: {turbidity: medium, ambient_light: 0.3, snow_per_m3: 50, fish_per_m3: 0.5, fish_length_m: 0.45}
lamps:
  - {position_m: [0.6, 0, 0], direction: [-0.15, 0, 1]}
  - {position_m: [-0.4, 0, 0], direction: [0.15, 0, 1]}

path:
  speed_m_s: 0.5
  sway_rad: [0.03, 0.02, 0.02]
  waypoints:
    - {position_m: [0, 0, 20.1]}
    - {position_m: [9, 0, 20.3]}
    - {position_m: [11, 5, 20]}
    - {position_m: [4, 8, 20.2]}
    - {position_m: [-2, 3, 20.1]}

sensors:
  imu0:
    sensor_type: imu
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 100
    gyroscope_noise_density: 1.5e-4
    gyroscope_random_walk: 1.0e-5
    gyroscope_bias_sigma: 0.003
    accelerometer_noise_density: 1.5e-3
    accelerometer_random_walk: 1.0e-4
    accelerometer_bias_sigma: 0.03
  cam0:
    sensor_type: camera
    T_BS: [0, -1, 0, 0.1,  1, 0, 0, -0.1,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [260, 260, 159.5, 119.5]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0.0005, -0.0003]
  cam1:
    sensor_type: camera
    T_BS: [0, -1, 0, 0.1,  1, 0, 0, 0.1,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [261, 261, 161, 118]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.11, 0.025, -0.0002, 0.0004]
