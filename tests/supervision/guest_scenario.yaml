# Slow sensors, which an emulated processor keeps up with.
version: 1
seed: 1
path:
  speed_m_s: 0.5
  waypoints: [{position_m: [0, 0, 10]}, {position_m: [450, 0, 10]}]
sensors:
  dvl0:
    sensor_type: dvl
    T_BS: &level [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 4
    sigma_m_s: 0.02
  ahrs0: {sensor_type: ahrs, T_BS: *level, rate_hz: 5, sigma_rad: 0.01}
  depth0: {sensor_type: depth, T_BS: *level, rate_hz: 2, sigma_m: 0.02}
