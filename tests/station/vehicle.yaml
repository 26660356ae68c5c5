# A small stereo AUV. Each link is replaced by `reckon emulate --rewire`.
version: 1
origin: {latitude_deg: 43.5, longitude_deg: 7.1}

devices:
  dvl: {driver: teledyne, link: rewired-dvl, baud: 115200}
  imu: {driver: microstrain, link: rewired-imu, baud: 460800}
  pressure: {driver: bar30, link: rewired-pressure, water: salt, surface_pressure_pa: 101325}
  gps: {driver: nmea, link: rewired-gps, baud: 9600}
  board: {driver: trigger, link: rewired-board, rate_hz: 5}
  left: {driver: ueye, trigger: board, serial: "1", exposure_s: 0.004}
  right: {driver: ueye, trigger: board, serial: "2", exposure_s: 0.004}

sensors:
  imu0:
    device: imu
    sensor_type: imu
    T_BS: &origin [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 50
    gyroscope_noise_density: 1.5e-4
    gyroscope_random_walk: 1.0e-5
    accelerometer_noise_density: 2.0e-3
    accelerometer_random_walk: 1.0e-4
  ahrs0: {device: imu, sensor_type: ahrs, T_BS: *origin, rate_hz: 10, sigma_rad: [0.01, 0.01, 0.02]}
  dvl0: {device: dvl, sensor_type: dvl, T_BS: *origin, rate_hz: 5, latency_s: 0.15, sigma_m_s: 0.02}
  "<i>depth &amp; <hr>": {device: pressure, sensor_type: depth, T_BS: *origin, rate_hz: 10, sigma_m: 0.02}
  fix0: {device: gps, sensor_type: fix, T_BS: *origin, rate_hz: 1}
  cam0:
    device: left
    sensor_type: camera
    T_BS: [0, -1, 0, 0.4,  1, 0, 0, -0.12,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 5
    resolution: [160, 120]
    camera_model: pinhole
    intrinsics: [125, 125, 80, 60]
    distortion_model: radial-tangential
    distortion_coefficients: [0, 0, 0, 0]
  cam1:
    device: right
    sensor_type: camera
    T_BS: [0, -1, 0, 0.4,  1, 0, 0, 0.12,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 5
    resolution: [160, 120]
    camera_model: pinhole
    intrinsics: [125, 125, 80, 60]
    distortion_model: radial-tangential
    distortion_coefficients: [0, 0, 0, 0]
