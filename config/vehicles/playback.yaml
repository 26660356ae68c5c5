# The service on a recorded dive. The sensors, origin and start are the folder's own.
#   reckon run config/vehicles/playback.yaml --set recording.path=DIVE
version: 1

devices:
  recording:
    driver: dive_folder
    path: ../../out/demo/dive  # relative to this file
    speed: 1                   # times wall-clock pace
