#include "hil/loop.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "config/vehicle.hpp"

namespace reckon::test {

Loop::Loop(const std::string& vehicle_name, double duration_s, const std::string& sensors)
    : vehicle(source_file("config/vehicles") / (vehicle_name + ".yaml")) {
  const double leg_s = (duration_s - 6) / 3;
  const std::string scenario = fmt::format(R"(vehicle: '{0}'
seabed_depth_m: 25
path:
  sway_rad: [0.03, 0.015, 0.01]
  waypoints:
    - {{position_m: [0, 0, 2], hold_s: 6}}
    - {{position_m: [{1}, 0, 3], travel_s: {1}}}
    - {{position_m: [{1}, {1}, 5], travel_s: {1}}}
    - {{position_m: [0, {1}, 5], travel_s: {1}}}
sensors: {2}
)",
                                           vehicle.string(), leg_s, sensors);
  reckon_ok({"simulate", write_file(temp / "scenario.yaml", scenario), "-o", dive});
}

void Loop::emulate(const std::vector<std::string>& options) {
  std::vector<std::string> arguments = {"emulate",   vehicle,       dive,     "--rewire",
                                        temp.path(), "--reference", reference};
  arguments.insert(arguments.end(), options.begin(), options.end());
  emulator = std::make_unique<Process>(reckon_command(arguments));
  const std::string mark = "the dive begins at ";
  eventually([&] {
    return emulator->err().find(mark) != std::string::npos ||
           emulator->err().find("error") != std::string::npos;
  });
  const std::string said = emulator->err();
  REQUIRE_MESSAGE(said.find(mark) != std::string::npos, said);
  begun_ns = std::stoll(said.substr(said.find(mark) + mark.size()));
}

std::vector<std::string> Loop::command(const std::string& name,
                                       const std::vector<std::string>& options) const {
  std::vector<std::string> arguments = {name,    vehicle,
                                        "--set", "@" + (temp / "links").string(),
                                        "--set", "service.publish=" + endpoint(),
                                        "--set", "record.folder=" + (temp / "recordings").string()};
  arguments.insert(arguments.end(), options.begin(), options.end());
  return reckon_command(arguments);
}

std::vector<std::string> Loop::device_names() const {
  std::vector<std::string> names;
  for (const DeviceEntry& device : load_vehicle(vehicle, {}).devices) names.push_back(device.name());
  return names;
}

}  // namespace reckon::test
