#pragma once

#include <string_view>

#include "common/measurement.hpp"

namespace reckon {

/// The numbers are those of the link and of recordings, so new kinds go at the end.
enum class CommandKind : std::uint8_t {
  set_position,
  give_fix,
  zero_depth,
  sensor_off,
  sensor_on,
  start_recording,
  stop_recording
};

inline constexpr std::array<std::string_view, 7> kCommandNames = {
    "set_position", "give_fix", "zero_depth", "sensor_off", "sensor_on", "start_recording", "stop_recording"};

/// How far from the world's origin a command may put the vehicle.
inline constexpr double kFarthestCommandedM = 1e5;

/// What an operator has told the vehicle during a dive.
struct OperatorCommand {
  /// It takes effect before the first measurement with a later stamp. So a replay needs no order of arrival
  /// to repeat it exactly.
  TimeNs time_ns = 0;
  CommandKind kind = CommandKind::zero_depth;
  SensorId sensor = 0;
  /// Of the body: north and east in metres, or for a fix latitude and longitude in degrees.
  std::array<double, 2> place{};
  double sigma_m = 0;

  [[nodiscard]] bool switches_sensor() const {
    return kind == CommandKind::sensor_off || kind == CommandKind::sensor_on;
  }
  [[nodiscard]] bool moves_vehicle() const { return kind <= CommandKind::zero_depth; }
  /// What is wrong with its kind or its numbers; empty if nothing is.
  [[nodiscard]] std::string_view fault() const;
};

}  // namespace reckon
