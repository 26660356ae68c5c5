#include "config/vehicle.hpp"

#include <fstream>
#include <sstream>

#include "config/rig_keys.hpp"
#include "config/settings_keys.hpp"

namespace reckon {
namespace {

constexpr int kVehicleVersion = 1;

std::string read_endpoint(const YamlValue& value) {
  std::string endpoint = value.text();
  if (!endpoint.starts_with("tcp://") && !endpoint.starts_with("ipc://")) {
    value.fail("expected tcp://ADDRESS:PORT or ipc://PATH");
  }
  return endpoint;
}

ServiceSettings read_service(const YamlValue& map) {
  map.allow_keys({"publish", "ring_capacity"});
  ServiceSettings service;
  if (const auto publish = map.find("publish")) {
    service.endpoints.clear();
    for (const YamlValue& item : publish->is_list() ? publish->items() : std::vector{*publish}) {
      service.endpoints.push_back(read_endpoint(item));
    }
    if (service.endpoints.empty()) publish->fail("there is no endpoint");
  }
  if (const auto capacity = map.find("ring_capacity")) service.ring_capacity = capacity->integer({2, 1e6});
  return service;
}

RecordSettings read_record(const YamlValue& map) {
  constexpr double kMegabyte = 1e6;
  map.allow_keys({"folder", "max_file_mb", "quota_mb", "frames", "jpeg_quality", "raw", "ring_capacity"});
  RecordSettings record;
  if (const auto folder = map.find("folder"); folder && !folder->text().empty())
    record.folder = folder->path();
  if (const auto quota = map.find("quota_mb"))
    record.quota_bytes = std::llround(quota->number({0.4, 1e9}) * kMegabyte);
  record.max_file_bytes = std::min(record.max_file_bytes, record.quota_bytes / 4);
  if (const auto size = map.find("max_file_mb")) {
    record.max_file_bytes = std::llround(size->number({0.1, 1e6}) * kMegabyte);
    if (2 * record.max_file_bytes > record.quota_bytes) {
      size->fail("it must be at most half of quota_mb, or each new part would delete all before it");
    }
  }
  if (const auto frames = map.find("frames"))
    record.frames = static_cast<FrameRecording>(frames->one_of({"jpeg", "raw", "off"}));
  if (const auto quality = map.find("jpeg_quality"))
    record.jpeg_quality = static_cast<int>(quality->integer({1, 100}));
  if (const auto raw = map.find("raw")) record.raw = raw->flag();
  if (const auto capacity = map.find("ring_capacity")) record.ring_capacity = capacity->integer({64, 1e6});
  return record;
}

MapSettings read_map_settings(const YamlValue& map) {
  map.allow_keys({"load", "save", "save_period_s"});
  MapSettings settings;
  if (const auto file = map.find("load"); file && !file->text().empty()) settings.load = file->path();
  if (const auto file = map.find("save"); file && !file->text().empty()) settings.save = file->path();
  settings.save_period_s = map.number_or("save_period_s", settings.save_period_s, {1, 1e6});
  return settings;
}

}  // namespace

Vehicle load_vehicle(const std::filesystem::path& file, const Overrides& overrides) {
  const YamlValue map = YamlValue::load(file);
  map.check_version(kVehicleVersion);
  std::vector<std::string_view> keys = {"version", "comment", "origin", "start",   "settings",
                                        "service", "record",  "map",    "devices", "sensors"};
  keys.insert(keys.end(), kPartSections.begin(), kPartSections.end());
  map.allow_keys(keys);
  Vehicle vehicle;
  read_placement(map, vehicle.rig);
  vehicle.settings = read_settings(map.find("settings"), overrides);
  vehicle.service = read_service(overrides.applied_to(map.section("service"), "service"));
  vehicle.record = read_record(overrides.applied_to(map.section("record"), "record"));
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  vehicle.text = text.str();

  const YamlValue devices = map.require("devices");
  for (const YamlValue& entry : devices.entries())
    vehicle.devices.push_back({overrides.applied_to(entry, entry.key())});
  if (vehicle.devices.empty()) devices.fail("there is no device");
  std::vector<std::string_view> device_names;
  for (const DeviceEntry& device : vehicle.devices) device_names.emplace_back(device.name());

  for (const YamlValue& given : sensor_entries(map.section("sensors"))) {
    const YamlValue entry = overrides.applied_to(given, given.key());
    const auto id = static_cast<SensorId>(vehicle.rig.sensors.size());
    const Sensor& sensor =
        vehicle.rig.sensors.emplace_back(read_sensor(entry, entry.key(), {"device", "track"}));
    const auto track = entry.find("track");
    if (sensor.type == SensorType::camera) {
      vehicle.cameras.push_back({id, entry, track ? std::optional(track->flag()) : std::nullopt});
    } else if (track) {
      track->fail("only a camera is tracked");
    }
    vehicle.devices[entry.require("device").one_of(device_names)].sensors.push_back(id);
  }
  // A sensor or a device of this name keeps its --set.
  const auto section = [&](const std::string& name) {
    const bool is_taken = vehicle.rig.find(name) || devices.find(name);
    return is_taken ? map.section(name) : overrides.applied_to(map.section(name), name);
  };
  vehicle.map = read_map_settings(section("map"));
  for (const std::string_view name : kPartSections) {
    const YamlValue part = section(std::string(name));
    if (map.find(name) || !part.entries().empty()) vehicle.parts.emplace(name, part);
  }
  return vehicle;
}

const YamlValue* Vehicle::part(std::string_view name) const {
  const auto found = parts.find(name);
  return found == parts.end() ? nullptr : &found->second;
}

}  // namespace reckon
