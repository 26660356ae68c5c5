#pragma once

#include "drivers/link/address.hpp"
#include "ipc/telemetry/server.hpp"

namespace reckon {

/// The section `telemetry`. docs/telemetry.md explains each.
struct TelemetrySettings {
  telemetry::ServerSettings link;
  double track_period_s = 0.5;
  std::size_t track_points = 200'000;
  double map_cell_m = 0.25;
  std::size_t map_points = 200'000;
  /// 0 for none.
  int thumbnail_width = 240;
  double thumbnail_period_s = 1;
};

/// The section `acoustic`.
struct AcousticSettings {
  LinkAddress link;
  int baud = 9600;
  double period_s = 10;
  std::uint8_t id = 1;
};

[[nodiscard]] TelemetrySettings read_telemetry_settings(const YamlValue& map);
[[nodiscard]] AcousticSettings read_acoustic_settings(const YamlValue& map);

}  // namespace reckon
