#pragma once

#include "common/yaml_value.hpp"
#include "estimator/rig.hpp"

namespace reckon {

inline constexpr std::size_t kMaxSensors = 64;

/// One number for all three axes, or three.
[[nodiscard]] Vec3 read_per_axis(const YamlValue& value, Range range);
[[nodiscard]] Vec3 read_vector(const YamlValue& value, Range range = {});

/// The entries of a `sensors` map. Each name must be fit to name a folder.
[[nodiscard]] std::vector<YamlValue> sensor_entries(const YamlValue& map);
/// A sensor's keys, as a dive folder, a vehicle and a scenario share them. `other_keys` are the caller's.
[[nodiscard]] Sensor read_sensor(const YamlValue& map, const std::string& name,
                                 std::vector<std::string_view> other_keys = {});
/// Reads `origin` and `start`, where the map has them.
void read_placement(const YamlValue& map, Rig& rig);

// The same keys as text.
[[nodiscard]] std::string sensor_yaml(const Sensor& sensor);
[[nodiscard]] std::string placement_yaml(const Rig& rig);

}  // namespace reckon
