#include "app/telemetry/outputs.hpp"

#include "app/telemetry/acoustic_output.hpp"
#include "app/telemetry/tether_output.hpp"

namespace reckon {

void add_telemetry_and_acoustic(Service& service, const WarningHandler& warn) {
  if (const YamlValue* keys = service.vehicle().part("telemetry")) {
    service.add(std::make_unique<TetherOutput>(read_telemetry_settings(*keys), service.rig(),
                                               service.open_station_links(), warn));
  }
  if (const YamlValue* keys = service.vehicle().part("acoustic"))
    service.add(std::make_unique<AcousticOutput>(read_acoustic_settings(*keys), warn));
}

}  // namespace reckon
