#include "app/transmit/outputs.hpp"

#include "app/service/devices.hpp"
#include "app/service/service.hpp"
#include "app/transmit/autopilot_output.hpp"
#include "app/transmit/nmea_output.hpp"

namespace reckon {

void add_autopilot_and_nmea(Service& service, const WarningHandler& warn) {
  const Vehicle& vehicle = service.vehicle();
  const std::vector<DeviceSetup> devices = device_setups(vehicle);
  const bool is_live = std::ranges::none_of(devices, plays_dive_folder);
  const std::optional<Geodetic>& origin = vehicle.rig.origin;
  if (const YamlValue* keys = vehicle.part("autopilot"))
    service.add(make_autopilot_output(*keys, devices, service.shared_parts(), origin, is_live, warn));
  if (const YamlValue* keys = vehicle.part("nmea"))
    service.add(make_nmea_output(*keys, origin, is_live, warn));
}

}  // namespace reckon
