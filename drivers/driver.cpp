#include "drivers/driver.hpp"

#include <fmt/format.h>

#include "common/input_error.hpp"
#include "common/sample_table.hpp"
#include "drivers/link/serial_port.hpp"
#include "drivers/link/stream_device.hpp"

namespace reckon {
namespace {

void check_sensors(const Driver& driver, const DeviceSetup& setup) {
  std::vector<std::string_view> types;
  for (const SensorType type : driver.sensor_types) types.push_back(name_of(type));
  const std::string offer =
      types.empty() ? std::string("no sensor") : fmt::format("{}", fmt::join(types, ", "));
  if (setup.sensors.empty() && !types.empty()) {
    setup.keys.fail(fmt::format("no sensor has this as its 'device'; it can feed {}", offer));
  }
  for (const AttachedSensor& sensor : setup.sensors) {
    if (std::ranges::count(driver.sensor_types, sensor.type) == 0) {
      setup.keys.fail(fmt::format("it cannot feed the {} sensor {}; it feeds {}", name_of(sensor.type),
                                  in_quotes(sensor.name), offer));
    }
    if (!driver.takes_many && setup.sensor(sensor.type) != &sensor) {
      setup.keys.fail(fmt::format("it feeds one {} sensor, and {} is a second", name_of(sensor.type),
                                  in_quotes(sensor.name)));
    }
  }
}

}  // namespace

const Driver& checked_driver(const DeviceSetup& setup) {
  std::vector<std::string_view> names;
  for (const Driver* driver : all_drivers()) names.push_back(driver->name);
  names.emplace_back("dive_folder");  // No driver of hardware, but it may be what was meant.
  const YamlValue name = setup.keys.require("driver");
  const std::size_t index = name.one_of(names);
  if (index == all_drivers().size()) name.fail("a dive folder is no device to drive or emulate");

  const Driver& driver = *all_drivers()[index];
  std::vector<std::string_view> keys = driver.keys;
  keys.emplace_back("driver");
  setup.keys.allow_keys(keys);
  check_sensors(driver, setup);
  return driver;
}

int baud_of(const Driver& driver, const DeviceSetup& setup) {
  const auto value = setup.keys.find("baud");
  if (!value) return driver.default_baud;
  const auto baud = static_cast<int>(value->integer({1, 1e8}));
  if (!is_standard_baud(baud)) value->fail("this is not a standard baud rate, such as 9600 or 115200");
  return baud;
}

LinkAddress link_of(const Driver& driver, const DeviceSetup& setup) {
  const YamlValue link = setup.keys.require("link");
  LinkAddress address = read_link(link);
  if (address.kind == LinkAddress::Kind::path && driver.default_baud == 0)
    link.fail("expected tcp://ADDRESS:PORT");
  if (driver.answers_datagrams && address.sends == LinkAddress::Sends::nowhere)
    address.sends = LinkAddress::Sends::to_last_sender;
  return address;
}

std::unique_ptr<Device> open_device(const DeviceSetup& setup, DeviceSink& sink) {
  const Driver& driver = checked_driver(setup);
  if (driver.make_device != nullptr) return driver.make_device(setup, sink);
  LinkAddress address = link_of(driver, setup);
  return std::make_unique<StreamDevice>(std::move(address), baud_of(driver, setup),
                                        driver.make_protocol(setup, sink));
}

}  // namespace reckon
