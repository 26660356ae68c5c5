#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/device_status.hpp"
#include "drivers/microstrain/vocabulary.hpp"

namespace reckon::microstrain {

/// By stream; 0 where it is off.
using Rates = std::array<double, kStreams.size()>;

struct Settings {
  explicit Settings(const DeviceSetup& setup);

  int baud = kFactoryBaud;
  TimeNs delay_ns;
  /// Left open, the model decides.
  std::optional<bool> use_yaw;
  Rates rates_hz{};
  std::array<SensorId, kStreams.size()> sensors{};
};

/// Why a serial line cannot carry these rates; empty if it can.
[[nodiscard]] ShortText overload_of(const Rates& rates_hz, int baud);

[[nodiscard]] ShortText rounded(double number);

}  // namespace reckon::microstrain
