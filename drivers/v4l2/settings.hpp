#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/v4l2/formats.hpp"

namespace reckon::v4l2 {

struct Settings {
  SensorId sensor = 0;
  /// A format or rate of 0 leaves the choice open.
  Mode mode;
  std::optional<int> exposure_steps;
  std::optional<int> gain;
  double silence_limit_s = 0;
  TimeNs delay_ns = 0;
};

[[nodiscard]] Settings read_settings(const DeviceSetup& setup);

}  // namespace reckon::v4l2
