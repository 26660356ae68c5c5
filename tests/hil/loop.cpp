#include "hil/loop.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "config/vehicle.hpp"

namespace reckon::test {

namespace {

std::string tour_scenario(double duration_s, const std::string& sensors) {
  return fmt::format(R"(seabed_depth_m: 25
path:
  sway_rad: [0.03, 0.015, 0.01]
  waypoints:
    - {{position_m: [0, 0, 2], hold_s: 6}}
    - {{position_m: [{0}, 0, 3], travel_s: {0}}}
    - {{position_m: [{0}, {0}, 5], travel_s: {0}}}
    - {{position_m: [0, {0}, 5], travel_s: {0}}}
sensors: {1}
)",
                     (duration_s - 6) / 3, sensors);
}

}  // namespace

Loop::Loop(const std::string& vehicle_name, double duration_s, const std::string& sensors)
    : Loop(vehicle_name, tour_scenario(duration_s, sensors)) {}

Loop::Loop(const std::string& vehicle_name, const std::string& scenario)
    : vehicle(source_file("config/vehicles") / (vehicle_name + ".yaml")) {
  const std::string text = fmt::format("vehicle: '{}'\n{}", vehicle.string(), scenario);
  reckon_ok({"simulate", write_file(temp / "scenario.yaml", text), "-o", dive});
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
  // Its emulator shows a test pattern.
  for (const CameraEntry& camera : load_vehicle(vehicle, {}).cameras) {
    if (!fs::exists(dive / camera.keys.key()))
      arguments.insert(arguments.end(), {"--set", camera.keys.key() + ".track=false"});
  }
  arguments.insert(arguments.end(), options.begin(), options.end());
  return reckon_command(arguments);
}

std::vector<std::string> Loop::device_names() const {
  std::vector<std::string> names;
  for (const DeviceEntry& device : load_vehicle(vehicle, {}).devices) names.push_back(device.name());
  return names;
}

}  // namespace reckon::test
