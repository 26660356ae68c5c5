# Long enough for a slow computer. Once the vehicle is at rest no more images are rendered, and the
# emulator repeats the last.
version: 1
vehicle: vehicle.yaml
scene:
  seabed: {altitude_m: 2.3, amplitude_m: 0.2, wavelength_m: 5}
path:
  speed_m_s: 1
  blend_s: 2
  waypoints:
    - {position_m: [0, 0, 0.3]}
    - {position_m: [7, 2, 1.3], hold_s: 200}
sensors:
  fix0: {simulate: {sigma_m: 0.8, dropouts_s: [[6, 1000]]}}
  cam0: {simulate: {dropouts_s: [[10, 1000]]}}
  cam1: {simulate: {dropouts_s: [[10, 1000]]}}
