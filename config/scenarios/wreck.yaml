# Along a wreck's side, round its bow and back over its deck, with a wide-angle colour pair that looks 37
# degrees down.
version: 1
seed: 1
images: jpeg

scene:
  seabed: {depth_m: 30, amplitude_m: 0.15, wavelength_m: 5}
  wreck: {centre_m: [0, 0], length_m: 16, beam_m: 4, height_m: 2.5, roll_rad: 0.12}
water: {turbidity: low, ambient_light: 0.6, snow_per_m3: 10, fish_per_m3: 0.1}
lamps:
  - {position_m: [0, -0.35, -0.1], direction: [0.8, 0, 0.6]}
  - {position_m: [0, 0.35, -0.1], direction: [0.8, 0, 0.6]}

path:
  speed_m_s: 0.45
  sway_rad: [0.03, 0.02, 0.02]
  waypoints:
    - {position_m: [-7, -4, 27.6], rpy_rad: [0, 0, 1]}
    - {position_m: [5, -3.6, 27.6], rpy_rad: [0, 0, 1.2]}
    - {position_m: [9.5, -1, 26.6], rpy_rad: [0, 0, 2.6]}
    - {position_m: [6, 0, 26.2], rpy_rad: [0, 0, 3.1]}
    - {position_m: [-1.5, 0, 26.2], rpy_rad: [0, 0, 3.1]}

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
    T_BS: [0, -0.6, 0.8, 0.1,  1, 0, 0, -0.1,  0, 0.8, 0.6, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [210, 210, 159.5, 119.5]
    distortion_model: equidistant
    distortion_coefficients: [0.02, -0.005, 0, 0]
    simulate: {colour: true}
  cam1:
    sensor_type: camera
    T_BS: [0, -0.6, 0.8, 0.1,  1, 0, 0, 0.1,  0, 0.8, 0.6, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [210, 210, 159.5, 119.5]
    distortion_model: equidistant
    distortion_coefficients: [0.02, -0.005, 0, 0]
    simulate: {colour: true}
