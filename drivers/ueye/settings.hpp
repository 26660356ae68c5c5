#pragma once

#include "drivers/device_setup.hpp"

namespace reckon::ueye {

enum class QueueApi : std::uint8_t { automatic, old_calls, new_call };

/// One camera's keys, checked.
struct Settings {
  explicit Settings(const DeviceSetup& setup);

  [[nodiscard]] int channels() const { return colour ? 3 : 1; }

  AttachedSensor sensor;
  std::string library = "libueye_api.so";
  /// Where `reckon emulate` serves the camera; may be empty.
  std::string socket_path;
  /// Empty and 0 match any camera.
  std::string serial;
  unsigned camera_id = 0;

  /// The trigger device's name, and its rate.
  std::string trigger;
  double rate_hz = 0;
  bool rising_edge = true;

  TimeNs exposure_ns = 0;
  /// The least time from the exposure's end to the frame's arrival.
  TimeNs transfer_ns = 0;
  int gain_percent = 0;
  /// 0 leaves the camera's own.
  unsigned pixel_clock_mhz = 0;
  bool colour = false;
  QueueApi queue = QueueApi::automatic;
};

}  // namespace reckon::ueye
