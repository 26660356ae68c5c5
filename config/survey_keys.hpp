#pragma once

#include "common/yaml_value.hpp"
#include "config/scenario.hpp"

namespace reckon {

/// `speed_m_s` is the path's.
[[nodiscard]] SurveyPlan read_survey(const YamlValue& map, double speed_m_s);
[[nodiscard]] ObjectsPlan read_objects(const YamlValue& map, const PathPlan& path);
/// From a `landmarks` sensor's `simulate` block.
[[nodiscard]] SightingPlan read_sighting_plan(const YamlValue& map);
/// From a `sidescan` sensor's.
[[nodiscard]] SidescanPlan read_sidescan_plan(const YamlValue& map);

}  // namespace reckon
