#pragma once

#include "common/yaml_value.hpp"
#include "config/scene_plan.hpp"

namespace reckon {

/// `seabed_depth_m` is the scenario's, which stands in for a seabed's own depth.
[[nodiscard]] ScenePlan read_scene(const YamlValue& map, std::optional<double> seabed_depth_m);
[[nodiscard]] WaterPlan read_water(const YamlValue& map);
[[nodiscard]] std::vector<LampPlan> read_lamps(const YamlValue& list);
/// A list of [from, to]. `what` names one of them in a message.
[[nodiscard]] std::vector<std::array<double, 2>> read_stretches(const YamlValue& list, std::string_view what);

}  // namespace reckon
