#pragma once

#include "drivers/bar30/chip.hpp"
#include "drivers/device_setup.hpp"

namespace reckon::bar30 {

inline constexpr double kStandardAirPa = 101325;

struct Settings {
  explicit Settings(const DeviceSetup& setup);

  /// Under water that adds this much to the air's pressure.
  [[nodiscard]] double depth_m(double gauge_pa) const;

  SensorId sensor = 0;
  Model model = Model::ms5837_30ba;
  TimeNs period_ns = 0;
  TimeNs delay_ns;
  /// Of the oversampling.
  std::size_t level = 0;
  std::optional<double> surface_pa;
  /// Without it, the standard ocean at `latitude_deg`.
  std::optional<double> density_kg_m3;
  double latitude_deg;
};

}  // namespace reckon::bar30
