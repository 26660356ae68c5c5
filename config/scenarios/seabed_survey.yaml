# Three overlapping lines and one across them, 2 m over a bumpy seabed, with every kind of sensor that maps it.
version: 1
seed: 1
origin: {latitude_deg: 43.5, longitude_deg: 7.1}
known_start: {position_sigma_m: 0.005, attitude_sigma_rad: [0.005, 0.005, 0.002]}

scene:
  seabed: {depth_m: 22.1, amplitude_m: 0.3, wavelength_m: 3}
water: {turbidity: low, ambient_light: 0.3, snow_per_m3: 10}
lamps:
  - {position_m: [0.6, 0, 0], direction: [-0.15, 0, 1]}
  - {position_m: [-0.4, 0, 0], direction: [0.15, 0, 1]}

path:
  speed_m_s: 0.5
  blend_s: 3
  sway_rad: [0.03, 0.02, 0.02]
  waypoints:
    - {position_m: [0, 0, 20]}
    - {position_m: [7, 0, 20]}
    - {position_m: [7, 1.6, 20]}
    - {position_m: [0, 1.6, 20]}
    - {position_m: [0, 3.2, 20]}
    - {position_m: [7, 3.2, 20]}
    - {position_m: [7, 4.8, 20]}
    - {position_m: [3, 4.8, 20]}
    - {position_m: [3, -0.5, 20]}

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
  dvl0:
    sensor_type: dvl
    T_BS: [1, 0, 0, -0.4,  0, 1, 0, 0,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 5
    latency_s: 0.2
    sigma_m_s: 0.02
  ahrs0:
    sensor_type: ahrs
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    sigma_rad: [0.01, 0.01, 0.02]
    heading_offset_sigma_rad: 0.05
    deviation_sigma_rad: 0.01
  depth0:
    sensor_type: depth
    T_BS: [1, 0, 0, -0.6,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 5
    sigma_m: 0.02
  sonar0:
    # It sweeps across the track.
    sensor_type: profiler
    T_BS: [0, 0, 1, 0.3,  1, 0, 0, 0,  0, 1, 0, 0.1,  0, 0, 0, 1]
    range_sigma_m: 0.01
    simulate: {lost_probability: 0.05, clutter_probability: 0.02}
  cam0:
    sensor_type: camera
    T_BS: [0, -1, 0, 0.1,  1, 0, 0, -0.125,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 5
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [260, 260, 159.5, 119.5]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0.0005, -0.0003]
    simulate: {colour: true}
  cam1:
    sensor_type: camera
    T_BS: [0, -1, 0, 0.1,  1, 0, 0, 0.125,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 5
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [261, 261, 161, 118]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.11, 0.025, -0.0002, 0.0004]
