#include "app/service/devices.hpp"

#include "config/rig_keys.hpp"
#include "drivers/playback/player.hpp"
#include "recording/dive_folder.hpp"

namespace reckon {
namespace {

/// Beyond this many, broken rows are only counted.
constexpr int kMaxRowWarnings = 10;

std::filesystem::path playback_folder(const DeviceEntry& entry) {
  entry.keys.allow_keys({"driver", "path", "speed"});
  (void)entry.keys.require("driver").one_of({"dive_folder"});
  const YamlValue value = entry.keys.require("path");
  std::filesystem::path folder = value.path();
  if (!std::filesystem::is_directory(folder))
    value.fail("there is no dive folder " + in_quotes(value.text()));
  return folder;
}

}  // namespace

void adopt_recorded_sensors(Vehicle& vehicle, const Overrides& overrides, const WarningHandler& warn) {
  Rig& rig = vehicle.rig;
  for (DeviceEntry& entry : vehicle.devices) {
    if (!entry.sensors.empty()) continue;
    const DiveFolder dive = open_dive_folder(playback_folder(entry), {}, overrides, warn);
    for (const Sensor& sensor : dive.rig.sensors) {
      if (rig.find(sensor.name))
        entry.keys.fail("the vehicle already has this folder's sensor " + in_quotes(sensor.name));
      entry.sensors.push_back(static_cast<SensorId>(rig.sensors.size()));
      rig.sensors.push_back(sensor);
    }
    if (rig.sensors.size() > kMaxSensors)
      entry.keys.fail("with this folder's, the vehicle has too many sensors");
    if (!rig.origin) rig.origin = dive.rig.origin;
    if (!rig.start) rig.start = dive.rig.start;
  }
}

std::unique_ptr<Device> make_device(const DeviceEntry& entry, const Rig& rig, DeviceSink& sink,
                                    const WarningHandler& warn) {
  const std::filesystem::path root = sensor_root_of(playback_folder(entry));
  const auto on_broken_row = [&sink, &warn, count = 0](SensorId sensor, const std::string& message) mutable {
    sink.lose(sensor);
    if (count++ < kMaxRowWarnings) warn(message + "; the row is dropped");
  };
  return std::make_unique<Player>(read_dive_rows(root, rig, entry.sensors, {warn, on_broken_row}),
                                  first_stamp_ns(root, rig), entry.keys.number_or("speed", 1, {1e-3, 1e6}));
}

}  // namespace reckon
