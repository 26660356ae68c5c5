# A survey AUV: Teledyne Pathfinder DVL, MicroStrain 3DM-GX5-25, Bar30, and GPS at the surface.
# Ports, mountings and the origin are examples. Put in your own, then run `reckon probe` on deck.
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
