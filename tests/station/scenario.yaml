# Long enough for a slow computer. The cameras stop early, to spare their rendering.
version: 1
vehicle: vehicle.yaml
scene:
  seabed: {altitude_m: 2.3, amplitude_m: 0.2, wavelength_m: 5}
path:
  speed_m_s: 1
  waypoints:
    - {position_m: [0, 0, 0.3]}
    - {position_m: [12, 2, 2]}
    - {position_m: [20, 20, 4]}
    - {position_m: [20, 20, 4], hold_s: 200}
sensors:
  fix0: {simulate: {sigma_m: 0.8, dropouts_s: [[6, 1000]]}}
  cam0: {simulate: {dropouts_s: [[14, 1000]]}}
  cam1: {simulate: {dropouts_s: [[14, 1000]]}}
