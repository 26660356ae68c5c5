#pragma once

#include "drivers/device_setup.hpp"

namespace reckon::waterlinked {

inline constexpr int kDefaultBaud = 115200;

/// A device's keys. The emulator reads the same ones.
struct Settings {
  SensorId dvl = 0;
  /// The serial protocol, and not JSON.
  bool is_serial = false;
  int baud = kDefaultBaud;
  TimeNs delay_ns = 0;
  double silence_s = 2.5;
  /// Whole, since older firmware takes nothing else.
  std::optional<int> sound_speed_m_s;
  bool enable_acoustics = true;
  bool emulates_old_firmware = false;
};

[[nodiscard]] Settings read_settings(const DeviceSetup& setup);

}  // namespace reckon::waterlinked
