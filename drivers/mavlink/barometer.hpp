#pragma once

#include "drivers/bar30/settings.hpp"
#include "drivers/mavlink/messages.hpp"

namespace reckon::mavlink {

/// The autopilot's sensor of the water's pressure, as the device's keys describe it.
struct Barometer {
  /// Nothing if the device feeds no depth sensor.
  static std::optional<Barometer> of(DeviceSetup setup) {
    const AttachedSensor* depth = setup.sensor(SensorType::depth);
    if (depth == nullptr) return std::nullopt;
    setup.sensors = {*depth};
    constexpr std::array kIds = {MessageId::scaled_pressure, MessageId::scaled_pressure2,
                                 MessageId::scaled_pressure3};
    const auto chosen = setup.keys.find("pressure_message");
    const std::size_t index =
        chosen ? chosen->one_of({name_of(kIds[0]), name_of(kIds[1]), name_of(kIds[2])}) : 1;
    return Barometer{kIds.at(index), bar30::Settings(setup)};
  }

  MessageId message;
  /// It is a Bar30 as a rule, and takes that driver's keys for the water and the surface.
  bar30::Settings water;
};

}  // namespace reckon::mavlink
