#include "recording/dive_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "config/rig_keys.hpp"
#include "recording/ping_table.hpp"
#include "recording/track_table.hpp"

namespace reckon {
namespace {

namespace fs = std::filesystem;

/// A dive is often passed on without their data, and replays without them.
constexpr std::array<std::string_view, 3> kExtraTypes = {"camera", "profiler", "sidescan"};
/// EuRoC's ground truth, which must never reach the estimator.
constexpr std::array<std::string_view, 4> kReferenceTypes = {"position", "pose", "visual-inertial",
                                                             "pointcloud"};

bool has_table(const fs::path& sensor_folder) {
  std::error_code unreadable;
  return fs::exists(sensor_folder / "data.csv", unreadable) ||
         fs::exists(sensor_folder / "tracks.csv", unreadable);
}

std::vector<std::string> sensor_folder_names(const fs::path& root) {
  std::vector<std::string> names;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(root, error)) {
    const std::string name = entry.path().filename().string();
    std::error_code unreadable;
    if (name.starts_with('.') || name.starts_with("pointcloud")) continue;
    if (fs::exists(entry.path() / "sensor.yaml", unreadable) || has_table(entry.path()))
      names.push_back(name);
  }
  if (error) throw InputError(root.string(), 0, "cannot read it as a dive folder: " + error.message());
  std::ranges::sort(names);
  return names;
}

/// A file that may be in the dive folder, or beside the sensors in mav0.
std::optional<fs::path> find_dive_file(const fs::path& folder, const fs::path& sensor_root,
                                       const char* name) {
  for (const fs::path& place : {folder, sensor_root}) {
    if (fs::exists(place / name)) return place / name;
  }
  return std::nullopt;
}

std::unique_ptr<MeasurementStream> open_sensor_rows(const fs::path& folder, const Sensor& sensor, SensorId id,
                                                    const TableHandlers& handlers, ImageNeed need) {
  if (sensor.type == SensorType::sidescan) return std::make_unique<PingTable>(folder, id, handlers);
  if (sensor.type == SensorType::camera && fs::exists(folder / "tracks.csv"))
    return std::make_unique<TrackTable>(folder, id, sensor.latency_s, handlers, need != ImageNeed::none);
  return std::make_unique<SensorTable>(folder / "data.csv", id, sensor.type, sensor.latency_s, handlers,
                                       need);
}

/// For a look at a table whose faults are told elsewhere.
TableHandlers quiet_handlers() {
  return {[](const std::string&) {}, [](SensorId, const std::string&) {}};
}

}  // namespace

fs::path sensor_root_of(const fs::path& folder) {
  std::error_code unreadable;
  return fs::is_directory(folder / "mav0", unreadable) ? folder / "mav0" : folder;
}

void check_without(const std::string& dive, const std::vector<std::string>& without,
                   const std::vector<std::string>& names) {
  for (const std::string& name : without) {
    if (std::ranges::count(names, name) == 0) {
      throw InputError(dive, 0, "--without: " + unknown_name("sensor", name, {names.begin(), names.end()}));
    }
  }
}

DiveFolder open_dive_folder(const fs::path& folder, const std::vector<std::string>& without,
                            const Overrides& overrides, const WarningHandler& warn, bool all_types) {
  DiveFolder dive{.sensor_root = sensor_root_of(folder), .all_images = all_types};
  const std::vector<std::string> names = sensor_folder_names(dive.sensor_root);
  check_without(folder.string(), without, names);
  dive.reference = find_dive_file(folder, dive.sensor_root, "reference.tum");
  if (const auto file = find_dive_file(folder, dive.sensor_root, "dive.yaml")) {
    const YamlValue map = YamlValue::load(*file);
    map.check_version(kDiveFolderVersion);
    map.allow_keys({"version", "comment", "origin", "start", "settings"});
    dive.settings = map.find("settings");
    read_placement(map, dive.rig);
  }
  for (const std::string& name : names) {
    if (std::ranges::count(without, name) > 0) {
      dive.left_out.push_back(name);
      continue;
    }
    const fs::path file = dive.sensor_root / name / "sensor.yaml";
    const YamlValue map = overrides.applied_to(YamlValue::load(file), name);
    const auto type = map.find("sensor_type");
    if (type && std::ranges::count(kReferenceTypes, type->text()) > 0) continue;
    const bool is_extra = !all_types && type && std::ranges::count(kExtraTypes, type->text()) > 0;
    if (is_extra && !has_table(file.parent_path())) {
      warn(located(file.string(), 0, "there is no data.csv beside it; the sensor is left out"));
      dive.left_out.push_back(name);
      continue;
    }
    try {
      dive.rig.sensors.push_back(read_sensor(map, name));
    } catch (const InputError& error) {
      if (!is_extra) throw;
      throw InputError(fmt::format("{}. `--without {}` replays the rest", error.what(), name));
    }
    dive.sensor_keys.push_back(map);
  }
  if (dive.rig.sensors.empty()) {
    throw InputError(folder.string(), 0,
                     "it holds no sensor to navigate by; each needs a folder with sensor.yaml and data.csv");
  }
  if (dive.rig.sensors.size() > kMaxSensors) {
    throw InputError(folder.string(), 0, fmt::format("it holds more than {} sensors", kMaxSensors));
  }
  return dive;
}

std::unique_ptr<MeasurementStream> read_dive_rows(const fs::path& sensor_root, const Rig& rig,
                                                  const std::vector<SensorId>& sensors,
                                                  const TableHandlers& handlers, bool all_images) {
  std::vector<std::unique_ptr<MeasurementStream>> tables;
  for (const SensorId id : sensors) {
    const Sensor& sensor = rig.sensors.at(id);
    const fs::path folder = sensor_root / sensor.name;
    const bool wants_images = all_images || (rig.uses(id) && !fs::exists(folder / "tracks.csv"));
    tables.push_back(
        open_sensor_rows(folder, sensor, id, handlers, wants_images ? ImageNeed::all : ImageNeed::none));
  }
  return std::make_unique<MergedStream>(std::move(tables));
}

std::unique_ptr<MeasurementStream> read_dive_rows(const DiveFolder& dive, const TableHandlers& handlers) {
  std::vector<SensorId> all(dive.rig.sensors.size());
  std::iota(all.begin(), all.end(), 0);
  return read_dive_rows(dive.sensor_root, dive.rig, all, handlers, dive.all_images);
}

fs::path file_of_frame(const fs::path& camera_folder, TimeNs time_ns) {
  if (fs::exists(camera_folder / "tracks.csv")) return camera_folder / "tracks.csv";
  SensorTable table(camera_folder / "data.csv", 0, SensorType::camera, 0, quiet_handlers(), ImageNeed::none);
  while (const auto row = table.next()) {
    if (row->measurement.time_ns == time_ns) return table.last_image();
  }
  return camera_folder / "data.csv";
}

TimeNs first_stamp_ns(const fs::path& sensor_root, const Rig& rig) {
  TimeNs first_ns = kMaxTimeNs;
  for (const Sensor& sensor : rig.sensors) {
    const fs::path folder = sensor_root / sensor.name;
    if (!has_table(folder)) continue;
    if (const auto row = open_sensor_rows(folder, sensor, 0, quiet_handlers(), ImageNeed::none)->next())
      first_ns = std::min(first_ns, row->measurement.time_ns);
  }
  return first_ns;
}

}  // namespace reckon
