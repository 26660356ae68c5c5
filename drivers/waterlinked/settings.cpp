#include "drivers/waterlinked/settings.hpp"

#include "drivers/link/address.hpp"

namespace reckon::waterlinked {

Settings read_settings(const DeviceSetup& setup) {
  const YamlValue& keys = setup.keys;
  Settings settings{.dvl = setup.sensors.at(0).id, .delay_ns = setup.delay_ns()};
  const auto protocol = keys.find("protocol");
  settings.is_serial = protocol ? protocol->one_of({"json", "serial"}) == 1
                                : read_link(keys.require("link")).kind == LinkAddress::Kind::path;
  settings.silence_s = keys.number_or("silence_s", settings.silence_s, {0.5, 600});
  if (const auto value = keys.find("baud")) settings.baud = static_cast<int>(value->integer({1, 1e8}));
  if (const auto value = keys.find("sound_speed_m_s"))
    settings.sound_speed_m_s = static_cast<int>(std::lround(value->number({1000, 2000})));
  if (const auto value = keys.find("enable_acoustics")) settings.enable_acoustics = value->flag();
  if (const auto value = keys.find("emulated_firmware"))
    settings.emulates_old_firmware = value->one_of({"new", "old"}) == 1;
  return settings;
}

}  // namespace reckon::waterlinked
