# One down-looking camera and nothing else, 2 m over gently uneven ground. A triangle is flown twice, and ends
# where it began.
version: 1
seed: 1

scene:
  seabed: {depth_m: 12, amplitude_m: 0.2, wavelength_m: 4}
  texture:
    photographs: []  # JPEG or PNG files of a seabed; without any it is gravel
water: {turbidity: none, ambient_light: 0.5}
lamps:
  - {position_m: [-0.4, 0, 0], direction: [0.2, 0, 1]}

path:
  speed_m_s: 0.42
  blend_s: 3
  sway_rad: [0.02, 0.02, 0.03]
  waypoints:  # The holds let it come to rest at the very place.
    - {position_m: [0, 0, 10], rpy_rad: [0, 0, 0], hold_s: 1.5}
    - {position_m: [4, 0, 10], rpy_rad: [0, 0, 0.3]}
    - {position_m: [2, 3.5, 10], rpy_rad: [0, 0, -0.3]}
    - {position_m: [0, 0, 10], rpy_rad: [0, 0, 0]}
    - {position_m: [4, 0, 10], rpy_rad: [0, 0, 0.3]}
    - {position_m: [2, 3.5, 10], rpy_rad: [0, 0, -0.3]}
    - {position_m: [0, 0, 10], rpy_rad: [0, 0, 0], hold_s: 1.5}

sensors:
  cam0:
    sensor_type: camera
    # At the body's origin, with the top of the image forward.
    T_BS: [0, -1, 0, 0,  1, 0, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 10
    resolution: [320, 240]
    camera_model: pinhole
    intrinsics: [260, 260, 159.5, 119.5]
    distortion_model: radial-tangential
    distortion_coefficients: [-0.1, 0.02, 0.0005, -0.0003]
