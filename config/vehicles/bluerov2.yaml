# A BlueROV2 with a Water Linked A50, its USB camera, and an acoustic positioning system. IMU, compass and pressure
# come from ArduSub, which gets the navigation back over the same link. With only the DVL, remove `usbl`, `fix0`,
# `camera` and `cam0`.
# Addresses, mountings, the origin and the lens are examples. Put in your own, then run `reckon probe`.
version: 1
origin: {latitude_deg: 63.44, longitude_deg: 10.42}

record:
  folder: /var/lib/reckon/recordings  # its parent must exist
  quota_mb: 8000

# docs/autopilot.md has the parameters that ArduSub needs.
autopilot:
  kind: ardusub
  device: ardusub
  set_origin: true

devices:
  dvl:
    driver: waterlinked_a50
    link: tcp://192.0.2.10:16171      # the DVL's own address goes here
  ardusub:
    driver: mavlink
    link: udp://127.0.0.1:14660       # add a MAVLink endpoint in BlueOS, a UDP client that sends here
    water: salt
    surface_pressure_pa: 101325
  usbl:
    driver: nmea
    link: udp://192.0.2.2:27000       # this computer's address, to which the topside sends GGA
  camera:
    # No other program, such as the pilot's video stream, can have the same video node open.
    driver: v4l2
    link: /dev/v4l/by-id/YOUR-CAMERA-video-index0

# T_BS is body from sensor, by rows. The body's axes are forward, right, down.
sensors:
  dvl0:
    device: dvl
    sensor_type: dvl
    T_BS: [1, 0, 0, -0.15,  0, 1, 0, 0.1,  0, 0, 1, 0.15,  0, 0, 0, 1]
    rate_hz: 8
    latency_s: 0.19
    sigma_m_s: 0.015
  imu0:
    device: ardusub
    sensor_type: imu
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 50
    gyroscope_noise_density: 5.0e-4   # RAW_IMU holds snapshots in steps of 1 mrad/s, so well above the chip's
    gyroscope_random_walk: 2.0e-5
    gyroscope_bias_sigma: 0.005
    accelerometer_noise_density: 1.0e-2
    accelerometer_random_walk: 2.0e-4
  ahrs0:
    device: ardusub
    sensor_type: ahrs
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    sigma_rad: [0.01, 0.01, 0.03]
    heading_offset_sigma_rad: 0.08
  depth0:
    device: ardusub
    sensor_type: depth
    T_BS: [1, 0, 0, -0.17,  0, 1, 0, 0,  0, 0, 1, -0.03,  0, 0, 0, 1]
    rate_hz: 10
    sigma_m: 0.02
  fix0:
    device: usbl
    sensor_type: fix
    T_BS: [1, 0, 0, -0.2,  0, 1, 0, 0.15,  0, 0, 1, -0.15,  0, 0, 0, 1]
    rate_hz: 2
  cam0:
    # Its z is forward, x right and y down. Until it is calibrated, or if you tilt it during a dive, add
    # `track: false`: it is then only recorded.
    device: camera
    sensor_type: camera
    T_BS: [0, 0, 1, 0.2,  1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [640, 480]
    camera_model: pinhole
    intrinsics: [500, 500, 320, 240]
    distortion_model: radial-tangential
    distortion_coefficients: [0, 0, 0, 0]
