# A small AUV leaves the surface, mows four lines 5 m over the seabed, and comes up again.
version: 1
seed: 1
origin: {latitude_deg: 43.5, longitude_deg: 7.1}
seabed_depth_m: 20

path:
  speed_m_s: 1.2
  blend_s: 10
  sway_rad: [0.03, 0.015, 0.01]
  waypoints:
    - {position_m: [0, 0, 0.3]}
    - {position_m: [70, 0, 0.3]}
    - {position_m: [110, 15, 15]}
    - {position_m: [110, 95, 15]}
    - {position_m: [90, 95, 15]}
    - {position_m: [90, 25, 15]}
    - {position_m: [70, 25, 15]}
    - {position_m: [70, 95, 15]}
    - {position_m: [50, 95, 15]}
    - {position_m: [50, 35, 15]}
    - {position_m: [15, 25, 0.3]}
    - {position_m: [0, 10, 0.3]}

sensors:
  imu0:
    sensor_type: imu
    T_BS: [1, 0, 0, 0.2,  0, 1, 0, 0,  0, 0, 1, -0.05,  0, 0, 0, 1]
    rate_hz: 100
    gyroscope_noise_density: 1.5e-4
    gyroscope_random_walk: 1.0e-5
    gyroscope_bias_sigma: 0.003
    accelerometer_noise_density: 2.0e-3
    accelerometer_random_walk: 1.0e-4
    accelerometer_bias_sigma: 0.03
  dvl0:
    sensor_type: dvl
    # Turned 45 degrees, aft of and below the body's origin.
    T_BS: [0.707107, -0.707107, 0, -0.4,  0.707107, 0.707107, 0, 0,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 5
    latency_s: 0.2
    sigma_m_s: 0.02
    simulate:
      dropouts_s: [[250, 265]]
      outlier_probability: 0.01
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
  fix0:
    # GPS, at the surface only.
    sensor_type: fix
    T_BS: [1, 0, 0, -0.5,  0, 1, 0, 0,  0, 0, 1, -0.4,  0, 0, 0, 1]
    rate_hz: 1
    latency_s: 0.1
    simulate:
      sigma_m: 1.0
      dropouts_s: [[58, 410]]
