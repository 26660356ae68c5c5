# A cave-mapping rig: two IDS UI-3251LE cameras on a trigger board, an Imagenex 831L that scans parallel to
# the image plane, a MicroStrain 3DM-GX4-15 and a Bar30.
# All of them are fused. With no DVL, the pose is valid only while the cameras see something.
# The frames are recorded whole, and scaled down for tracking.
# Addresses, mountings and lenses are examples. Put in your own, then run `reckon probe` on deck.
version: 1

record:
  folder: /var/lib/reckon/recordings  # its parent must exist
  quota_mb: 200000
  frames: jpeg                        # raw frames are 58 MB a second

devices:
  imu:
    driver: microstrain
    link: /dev/serial/by-id/YOUR-IMU
    baud: 460800
  pressure:
    driver: bar30
    link: /dev/i2c-1
    water: fresh
    surface_pressure_pa: 101325       # what it reads in air at the site
  sonar:
    driver: imagenex_831l
    link: tcp://192.0.2.5:4040        # the head's own address goes here
    range_m: 6
    sound_speed_m_s: 1480
  board:
    driver: trigger
    link: /dev/serial/by-id/YOUR-BOARD
    rate_hz: 15
  left: {driver: ueye, trigger: board, serial: "4100000001", exposure_s: 0.005}
  right: {driver: ueye, trigger: board, serial: "4100000002", exposure_s: 0.005}

# T_BS is body from sensor, by rows. The body's axes are forward, right, down.
sensors:
  imu0:
    device: imu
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
    device: pressure
    sensor_type: depth
    T_BS: [1, 0, 0, -0.1,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 15
    sigma_m: 0.02
  profiler0:
    device: sonar
    sensor_type: profiler
    # Its x is up and its y to the right, so it scans across the direction of travel.
    T_BS: [0, 0, 1, 0.05,  0, 1, 0, 0,  -1, 0, 0, -0.12,  0, 0, 0, 1]
    range_sigma_m: 0.025
  cam0:
    # A camera's z is forward, x right and y down. Calibrate under water, in the housing.
    device: left
    sensor_type: camera
    T_BS: [0, 0, 1, 0.1,  1, 0, 0, -0.07,  0, 1, 0, 0,  0, 0, 0, 1]
    rate_hz: 15
    resolution: [1600, 1200]
    camera_model: pinhole
    intrinsics: [1156.4, 1155.8, 806.2, 594.7]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.118, 0.094, 0.0004, -0.0002]
  cam1:
    device: right
    sensor_type: camera
    T_BS: [0, 0, 1, 0.1,  1, 0, 0, 0.07,  0, 1, 0, 0,  0, 0, 0, 1]
    rate_hz: 15
    resolution: [1600, 1200]
    camera_model: pinhole
    intrinsics: [1151.9, 1151.5, 793.6, 603.1]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.121, 0.098, -0.0003, 0.0005]
