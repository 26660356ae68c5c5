# A diver's rig in a winding cave: forward stereo, IMU, depth, and a profiler that scans parallel to the image
# plane. The only light is a lamp on the rig and one in the diver's hand.
version: 1
seed: 1

scene:
  cave: {radius_m: 1.6, amplitude_m: 0.35, wavelength_m: 3}
  texture: {width_m: 6}
water: {turbidity: none, ambient_light: 0, snow_per_m3: 3}
lamps:
  - {position_m: [0, -0.3, -0.1], direction: [1, 0, 0], half_angle_rad: 1.15, power: 6}
  - {position_m: [-0.1, 0.4, 0], direction: [1, 0, 0], half_angle_rad: 0.6, swing_rad: 0.25}

path:
  speed_m_s: 0.4
  blend_s: 8
  sway_rad: [0.04, 0.03, 0.04]
  waypoints:
    - {position_m: [0, 0, 15]}
    - {position_m: [6, 0, 15.3]}
    - {position_m: [11, 3, 16]}
    - {position_m: [17, 2, 15.5]}
    - {position_m: [22, 5.5, 15]}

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
  depth0:
    sensor_type: depth
    T_BS: [1, 0, 0, -0.1,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 15
    sigma_m: 0.02
  profiler0:
    sensor_type: profiler
    # Its x is up and its y to the right, so it scans across the direction of travel.
    T_BS: [0, 0, 1, 0.05,  0, 1, 0, 0,  -1, 0, 0, -0.12,  0, 0, 0, 1]
    range_sigma_m: 0.025
    simulate: {lost_probability: 0.05, multipath_probability: 0.02, clutter_probability: 0.02}
  cam0:
    sensor_type: camera
    T_BS: [0, 0, 1, 0.1,  1, 0, 0, -0.07,  0, 1, 0, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [230, 230, 159.5, 119.5]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0, 0]
  cam1:
    sensor_type: camera
    T_BS: [0, 0, 1, 0.1,  1, 0, 0, 0.07,  0, 1, 0, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [230, 230, 159.5, 119.5]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0, 0]
    simulate: {baseline_error: 0}  # 0.03 makes the true baseline 3 % longer than it is stated
