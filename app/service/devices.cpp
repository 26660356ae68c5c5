#include "app/service/devices.hpp"

#include "app/service/image_developer.hpp"
#include "config/rig_keys.hpp"
#include "drivers/driver.hpp"
#include "drivers/playback/player.hpp"
#include "recording/dive_folder.hpp"

namespace reckon {
namespace {

/// Beyond this many, broken rows are only counted.
constexpr int kMaxRowWarnings = 10;

bool names_dive_folder(const YamlValue& keys) {
  return keys.require("driver").text() == "dive_folder";
}

std::filesystem::path playback_folder(const YamlValue& keys) {
  keys.allow_keys({"driver", "path", "speed", "without"});
  const YamlValue value = keys.require("path");
  std::filesystem::path folder = value.path();
  if (!std::filesystem::is_directory(folder))
    value.fail("there is no dive folder " + in_quotes(value.text()));
  return folder;
}

std::vector<std::string> left_out_of(const YamlValue& keys) {
  std::vector<std::string> names;
  if (const auto without = keys.find("without")) {
    for (const YamlValue& item : without->is_list() ? without->items() : std::vector{*without})
      names.push_back(item.text());
  }
  return names;
}

/// Gives each `dive_folder` device that no sensor names the sensors of its folder, and the vehicle that
/// folder's origin and start where it has none of its own.
void adopt_recorded_sensors(Vehicle& vehicle, const Overrides& overrides, const WarningHandler& warn) {
  Rig& rig = vehicle.rig;
  for (DeviceEntry& entry : vehicle.devices) {
    if (!names_dive_folder(entry.keys)) continue;
    if (!entry.sensors.empty()) {
      if (const auto without = entry.keys.find("without"))
        without->fail("only the sensors that name this device are played; remove those that you do not want");
      continue;
    }
    const DiveFolder dive =
        open_dive_folder(playback_folder(entry.keys), left_out_of(entry.keys), overrides, warn);
    for (const Sensor& sensor : dive.rig.sensors) {
      if (rig.find(sensor.name))
        entry.keys.fail("the vehicle already has this folder's sensor " + in_quotes(sensor.name));
      const auto id = static_cast<SensorId>(rig.sensors.size());
      entry.sensors.push_back(id);
      rig.sensors.push_back(sensor);
      if (sensor.type == SensorType::camera)
        vehicle.cameras.push_back({id, dive.sensor_keys.at(&sensor - dive.rig.sensors.data())});
    }
    if (rig.sensors.size() > kMaxSensors)
      entry.keys.fail("with this folder's, the vehicle has too many sensors");
    if (!rig.origin) rig.origin = dive.rig.origin;
    if (!rig.start) rig.start = dive.rig.start;
  }
}

}  // namespace

Vehicle open_vehicle(const std::filesystem::path& file, const std::vector<std::string>& assignments,
                     const WarningHandler& warn) {
  const Overrides overrides(assignments);
  Vehicle vehicle = load_vehicle(file, overrides);
  adopt_recorded_sensors(vehicle, overrides, warn);
  if (vehicle.rig.sensors.empty()) throw InputError(file.string(), 0, "the vehicle has no sensor");
  std::vector<std::string> sections = vehicle.rig.sensor_names();
  sections.emplace_back("service");
  sections.emplace_back("record");
  sections.emplace_back("map");
  for (const DeviceEntry& device : vehicle.devices) sections.push_back(device.name());
  sections.insert(sections.end(), kPartSections.begin(), kPartSections.end());
  overrides.allow_sections(sections);
  return vehicle;
}

std::vector<DeviceSetup> device_setups(const Vehicle& vehicle) {
  std::vector<YamlValue> all_devices;
  for (const DeviceEntry& entry : vehicle.devices) all_devices.push_back(entry.keys);
  const auto& origin = vehicle.rig.origin;
  const auto shared = std::make_shared<SharedParts>();
  std::vector<DeviceSetup> setups;
  for (const DeviceEntry& entry : vehicle.devices) {
    setups.push_back(
        {entry.keys, {}, origin ? std::optional(origin->latitude_deg) : std::nullopt, all_devices, shared});
    for (const SensorId id : entry.sensors) {
      const Sensor& sensor = vehicle.rig.sensors[id];
      setups.back().sensors.push_back(
          {id, sensor.type, sensor.name, sensor.rate_hz, sensor.camera.width, sensor.camera.height});
    }
  }
  return setups;
}

bool plays_dive_folder(const DeviceSetup& setup) {
  return names_dive_folder(setup.keys);
}

std::unique_ptr<Device> make_device(const DeviceSetup& setup, const Rig& rig, DeviceSink& sink,
                                    const WarningHandler& warn) {
  if (!plays_dive_folder(setup)) return open_device(setup, sink);
  const std::filesystem::path root = sensor_root_of(playback_folder(setup.keys));
  std::vector<SensorId> sensors;
  for (const AttachedSensor& sensor : setup.sensors) sensors.push_back(sensor.id);
  const auto on_broken_row = [&sink, &warn, count = 0](SensorId sensor, const std::string& message) mutable {
    sink.lose(sensor);
    if (count++ < kMaxRowWarnings) warn(message + "; the row is dropped");
  };
  const auto developer = std::make_shared<ImageDeveloper>(rig, warn);
  return std::make_unique<Player>(
      read_dive_rows(root, rig, sensors, {warn, on_broken_row}, /*all_images=*/true),
      first_stamp_ns(root, rig), setup.keys.number_or("speed", 1, {1e-3, 1e6}),
      std::bind_front(&ImageDeveloper::develop, developer));
}

}  // namespace reckon
