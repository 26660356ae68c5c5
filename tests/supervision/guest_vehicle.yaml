# A dive to navigate by, and a silent receiver on QEMU's USB serial adapter.
record: {folder: /var/lib/reckon/recordings, quota_mb: 50}
devices:
  tape: {driver: dive_folder, path: /opt/dive}
  gps: {driver: nmea, link: /dev/reckon/serial-GPS1-00}
sensors:
  fix0: {device: gps, sensor_type: fix, T_BS: [1, 0, 0, 0,  0, 1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1]}
