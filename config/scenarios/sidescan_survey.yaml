# The vehicle of landmark_survey.yaml mows 120 by 150 m for 18 minutes, over a gently rolling seabed. Its
# side-scan gives raw pings, in which the objects have yet to be found.
version: 1
seed: 1
seabed_depth_m: 16
known_start: {position_sigma_m: 0.1, attitude_sigma_rad: [0.01, 0.01, 0.05]}

path:
  speed_m_s: 1.5
  blend_s: 16
  sway_rad: [0.03, 0.015, 0.01]
  survey: {size_m: [120, 150], depth_m: 12, duration_s: 1080, line_spacing_m: 38, wander_m: 6}

scene:
  seabed: {amplitude_m: 0.4, wavelength_m: 40}
objects: {per_hectare: 30, spacing_m: 5, size_m: [0.8, 2]}

sensors:
  gyro0:
    # Industrial MEMS.
    sensor_type: gyro
    T_BS: [1, 0, 0, 0.1,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    gyroscope_noise_density: 1.5e-4
    gyroscope_random_walk: 1.0e-5
    gyroscope_bias_sigma: 0.002
  dvl0:
    sensor_type: dvl
    T_BS: [1, 0, 0, 0.3,  0, 1, 0, 0,  0, 0, 1, 0.1,  0, 0, 0, 1]
    rate_hz: 2
    sigma_m_s: 0.02
    scale_sigma: 0.005
    simulate: {dropout_probability: 0.02, outlier_probability: 0.002}
  ahrs0:
    # A magnetic compass: about 2 degrees off, and 1 degree more or less with the heading.
    sensor_type: ahrs
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 2
    sigma_rad: [0.005, 0.005, 0.02]
    heading_offset_sigma_rad: 0.035
    deviation_sigma_rad: 0.015
  depth0:
    sensor_type: depth
    T_BS: [1, 0, 0, -0.4,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 2
    sigma_m: 0.03
  sidescan0:
    sensor_type: sidescan
    T_BS: [1, 0, 0, -0.1,  0, 1, 0, 0,  0, 0, 1, 0.08,  0, 0, 0, 1]
    rate_hz: 10
    beam_width_rad: 0.01
    simulate: {range_m: 30, samples: 512}
