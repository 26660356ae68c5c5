# One minute with the stereo AUV: GPS at the surface, a dive to 6 m, and two turns.
version: 1
seed: 1
vehicle: ../vehicles/stereo_auv.yaml

scene:
  seabed: {altitude_m: 2.3, amplitude_m: 0.2, wavelength_m: 5}  # it slopes with the dive, and so stays in view
water: {turbidity: low, snow_per_m3: 10, fish_per_m3: 0.1}

path:
  speed_m_s: 1.5
  sway_rad: [0.03, 0.015, 0.01]
  waypoints:
    - {position_m: [0, 0, 0.3]}
    - {position_m: [30, 0, 0.3]}
    - {position_m: [48, 8, 6]}
    - {position_m: [48, 28, 6]}
    - {position_m: [30, 28, 6]}

sensors:
  dvl0:
    simulate: {outlier_probability: 0.01}
  fix0:
    simulate: {sigma_m: 0.8, dropouts_s: [[20, 100]]}
