# The AUV of survey_auv.yaml, with two uEye cameras on a trigger board that look down. The demo flies it.
# Ports, mountings, lenses and the origin are examples. Put in your own, then run `reckon probe` on deck.
version: 1
origin: {latitude_deg: 43.5, longitude_deg: 7.1}  # within some tens of kilometres of the dive

record:
  folder: /var/lib/reckon/recordings  # its parent must exist
  quota_mb: 20000

devices:
  dvl:
    driver: teledyne
    link: /dev/serial/by-id/YOUR-DVL  # such a name outlives a reboot; ttyUSB0 may not
    baud: 115200
    max_altitude_m: 60                # a shorter search finds the bottom sooner
  imu:
    driver: microstrain
    link: /dev/serial/by-id/YOUR-IMU
    baud: 460800
  pressure:
    driver: bar30
    link: /dev/i2c-1
    water: salt
    surface_pressure_pa: 101325       # what it reads on deck; with it, a restart at depth changes nothing
  gps:
    driver: nmea
    link: /dev/serial/by-id/YOUR-GPS
    baud: 9600
  board:
    driver: trigger
    link: /dev/serial/by-id/YOUR-BOARD
    rate_hz: 10
  left: {driver: ueye, trigger: board, serial: "4100000001", exposure_s: 0.004}
  right: {driver: ueye, trigger: board, serial: "4100000002", exposure_s: 0.004}

# T_BS is body from sensor, by rows. The body's axes are forward, right, down.
sensors:
  imu0:
    device: imu
    sensor_type: imu
    T_BS: [1, 0, 0, 0.2,  0, 1, 0, 0,  0, 0, 1, -0.05,  0, 0, 0, 1]
    rate_hz: 100
    gyroscope_noise_density: 1.5e-4
    gyroscope_random_walk: 1.0e-5
    gyroscope_bias_sigma: 0.003
    accelerometer_noise_density: 2.0e-3  # with the thruster's vibration, well above the data sheet's
    accelerometer_random_walk: 1.0e-4
    accelerometer_bias_sigma: 0.03
  ahrs0:
    device: imu
    sensor_type: ahrs
    T_BS: [1, 0, 0, 0.2,  0, 1, 0, 0,  0, 0, 1, -0.05,  0, 0, 0, 1]
    rate_hz: 10
    sigma_rad: [0.01, 0.01, 0.02]
    heading_offset_sigma_rad: 0.05       # must cover the magnetic declination; GPS teaches the offset
    deviation_sigma_rad: 0.01
  dvl0:
    device: dvl
    sensor_type: dvl
    # Beam 3 points 45 degrees to starboard. The head is aft of and below the body's origin.
    T_BS: [0.707107, -0.707107, 0, -0.4,  0.707107, 0.707107, 0, 0,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 5
    latency_s: 0.15
    sigma_m_s: 0.02
  depth0:
    device: pressure
    sensor_type: depth
    T_BS: [1, 0, 0, -0.6,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    sigma_m: 0.02
  fix0:
    device: gps
    sensor_type: fix
    T_BS: [1, 0, 0, -0.5,  0, 1, 0, 0,  0, 0, 1, -0.4,  0, 0, 0, 1]  # the antenna
    rate_hz: 1
  cam0:
    # A camera's z is down and its x to starboard, so the top of the image is ahead.
    device: left
    sensor_type: camera
    T_BS: [0, -1, 0, 0.4,  1, 0, 0, -0.12,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [251.3, 251.1, 160.8, 118.9]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.061, 0.012, 0.0002, -0.0003]
  cam1:
    device: right
    sensor_type: camera
    T_BS: [0, -1, 0, 0.4,  1, 0, 0, 0.12,  0, 0, 1, 0.2,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [250.6, 250.7, 158.7, 120.4]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.058, 0.010, -0.0001, 0.0002]
