# For the faults of the zeromq driver, which none of the shipped vehicles uses.
version: 1
devices:
  program: {driver: zeromq, endpoint: 'ipc://input'}
sensors:
  ahrs0:
    device: program
    sensor_type: ahrs
    T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]
    rate_hz: 25
    sigma_rad: [0.01, 0.01, 0.03]
