#include "recording/effective_yaml.hpp"

#include <fmt/format.h>

#include "config/rig_keys.hpp"
#include "config/settings_keys.hpp"
#include "recording/mcap/log_layout.hpp"

namespace reckon {
namespace {

// A rotation loses its last bits on the way through a matrix or through angles, so it is also kept as it is.
constexpr std::string_view kExactKey = "exact_rotation_xyzw";
constexpr std::string_view kExactStartKey = "exact_start_rotation_xyzw";

std::string exact_yaml(std::string_view key, const Quat& q) {
  return fmt::format("{}: [{}, {}, {}, {}]\n", key, q.x(), q.y(), q.z(), q.w());
}

/// Unless the rotation has been changed by more than `tolerance`, as by --set.
void restore_exact(const std::optional<YamlValue>& value, double tolerance, Quat& rotation) {
  if (!value) return;
  const Quat exact(value->numbers(4).data());
  const double apart =
      std::min((exact.coeffs() - rotation.coeffs()).norm(), (exact.coeffs() + rotation.coeffs()).norm());
  if (apart < tolerance) rotation = exact;
}

std::string yaml_entry(const std::string& name, std::string_view lines) {
  std::string text = "  '";
  for (const char c : name) text += c == '\'' ? "''" : std::string(1, c);
  text += "':";
  while (!lines.empty()) {
    const std::size_t end = lines.find('\n');
    text += fmt::format("\n    {}", lines.substr(0, end));
    lines.remove_prefix(end + 1);
  }
  return text + '\n';
}

}  // namespace

mcap::LogHeading log_heading(const Rig& rig, const Settings& settings,
                             const std::vector<SensorId>& untracked) {
  mcap::LogHeading heading;
  std::string& text = heading.effective;
  text = fmt::format("version: {}\n{}", mcap::kLogVersion, placement_yaml(rig));
  if (rig.start) text += exact_yaml(kExactStartKey, rig.start->T_world_body.rotation);
  text += settings_yaml(settings) + "sensors:\n";
  for (const Sensor& sensor : rig.sensors) {
    const auto id = static_cast<SensorId>(heading.sensors.size());
    text +=
        yaml_entry(sensor.name, sensor_yaml(sensor) + exact_yaml(kExactKey, sensor.T_body_sensor.rotation) +
                                    (std::ranges::count(untracked, id) > 0 ? "track: false\n" : ""));
    heading.sensors.emplace_back(sensor.name, sensor.type);
  }
  return heading;
}

void read_effective_yaml(const std::string& text, const std::string& origin, const DiveRequest& request,
                         Dive& dive) {
  const YamlValue map = YamlValue::parse(text, origin, "");
  map.check_version(mcap::kLogVersion);
  read_placement(map, dive.rig);
  // Angles near a pitch of 90 degrees keep only half their digits.
  if (dive.rig.start) restore_exact(map.find(kExactStartKey), 1e-4, dive.rig.start->T_world_body.rotation);
  dive.settings = read_settings(map.find("settings"), request.overrides);

  std::vector<std::string> names;
  for (const YamlValue& given : sensor_entries(map.require("sensors"))) {
    const std::string& name = names.emplace_back(given.key());
    if (std::ranges::count(request.without, name) > 0) {
      dive.left_out.push_back(name);
      continue;
    }
    const YamlValue& keys = dive.sensor_keys.emplace_back(request.overrides.applied_to(given, name));
    Sensor sensor = read_sensor(keys, name, {kExactKey, "track"});
    restore_exact(given.find(kExactKey), 1e-13, sensor.T_body_sensor.rotation);
    dive.rig.sensors.push_back(sensor);
  }
  check_without(origin, request.without, names);
}

}  // namespace reckon
