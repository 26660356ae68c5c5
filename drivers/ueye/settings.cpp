#include "drivers/ueye/settings.hpp"

#include <algorithm>

#include "common/input_error.hpp"
#include "drivers/link/address.hpp"
#include "drivers/trigger/protocol.hpp"

namespace reckon::ueye {
namespace {

bool has_driver(const YamlValue& device, std::string_view driver) {
  return device.require("driver").text() == driver;
}

const YamlValue& trigger_named(const YamlValue& name, const std::vector<YamlValue>& devices) {
  std::vector<std::string_view> names;
  for (const YamlValue& device : devices) {
    if (!has_driver(device, "trigger")) continue;
    if (device.key() == name.text()) return device;
    names.emplace_back(device.key());
  }
  name.fail(names.empty() ? "the vehicle has no device with 'driver: trigger'"
                          : unknown_name("trigger device", name.text(), names));
}

/// Which camera the library finds first is chance, and left and right must never swap.
void check_told_apart(const DeviceSetup& setup) {
  for (const YamlValue& other : setup.all_devices) {
    if (other.key() == setup.name() || !has_driver(other, "ueye")) continue;
    if (!setup.keys.find("serial") && !setup.keys.find("camera_id"))
      setup.keys.fail("with several uEye cameras, each needs a 'serial' or a 'camera_id'");
    for (const char* key : {"serial", "camera_id"}) {
      const auto mine = setup.keys.find(key);
      const auto theirs = other.find(key);
      if (mine && theirs && mine->text() == theirs->text())
        mine->fail(in_quotes(other.key()) + " has the same");
    }
  }
}

}  // namespace

Settings::Settings(const DeviceSetup& setup) : sensor(*setup.sensor(SensorType::camera)) {
  const YamlValue& keys = setup.keys;
  if (sensor.width <= 0 || sensor.height <= 0) keys.fail("its camera needs a 'resolution'");
  if (const auto value = keys.find("library")) {
    // A bare name is left to the system's search.
    library = value->text().find('/') == std::string::npos ? value->text() : value->path().string();
    if (library.empty()) value->fail("it is empty");
  }
  if (const auto value = keys.find("link")) {
    const LinkAddress address = read_link(*value);
    if (address.kind != LinkAddress::Kind::local)
      value->fail("expected unix://PATH; it is only for emulation");
    socket_path = address.place;
  }
  if (const auto value = keys.find("serial")) {
    serial = value->text();
    if (serial.empty() || serial.size() > 15) value->fail("a serial number has 1 to 15 characters");
  }
  if (const auto value = keys.find("camera_id")) {
    if (!serial.empty()) value->fail("give 'serial' or 'camera_id', not both");
    camera_id = static_cast<unsigned>(value->integer({1, 254}));
  }
  check_told_apart(setup);

  const YamlValue board = keys.require("trigger");
  trigger = board.text();
  rate_hz = 1e6 / trigger::read_command(trigger_named(board, setup.all_devices)).period_us;
  if (const auto value = keys.find("edge")) rising_edge = value->one_of({"rising", "falling"}) == 0;

  exposure_ns = to_ns(keys.number_or("exposure_s", 0.005, {1e-5, 1}));
  if (to_seconds(exposure_ns) * rate_hz >= 1)
    keys.require("exposure_s").fail("the exposure must be shorter than the trigger's period");
  transfer_ns = to_ns(keys.number_or("transfer_s", 0, {0, 0.25}));
  if (const auto value = keys.find("gain_percent")) gain_percent = static_cast<int>(value->integer({0, 100}));
  if (const auto value = keys.find("pixel_clock_mhz"))
    pixel_clock_mhz = static_cast<unsigned>(value->integer({1, 1000}));
  if (const auto value = keys.find("colour")) colour = value->flag();
  if (const auto value = keys.find("queue"))
    queue = static_cast<QueueApi>(value->one_of({"auto", "old", "new"}));
}

}  // namespace reckon::ueye
