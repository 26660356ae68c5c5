#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/imagenex/command.hpp"
#include "drivers/imagenex/echo_picker.hpp"
#include "drivers/imagenex/profile_field.hpp"

namespace reckon::imagenex {

/// The head has no setting for it.
inline constexpr double kAssumedSoundSpeedMS = 1500;

enum class StatusBits : std::uint8_t { normal, mirrored, ignored };
enum class Sweep : std::uint8_t { either, clockwise, anticlockwise };

struct Settings {
  SensorId sensor = 0;
  Command command;
  double full_scale_m = 0;
  PickerSettings picker;
  Sweep sweep = Sweep::either;
  /// The sensor's angle at the head's 0°, and its change for each step of the head's position.
  double zero_angle_rad = 0;
  double position_step_rad = 0;
  /// The true range for each metre that the head believes.
  double range_scale = 1;
  ProfileUnit profile_unit = ProfileUnit::half_mm;
  StatusBits status_bits = StatusBits::normal;
  TimeNs reply_timeout_ns = 0;
  TimeNs delay_ns = 0;

  /// Turns the wire's order of status bits into the normal one, and back.
  [[nodiscard]] std::uint8_t reordered(std::uint8_t status) const;
};

[[nodiscard]] Settings read_settings(const DeviceSetup& setup);

}  // namespace reckon::imagenex
