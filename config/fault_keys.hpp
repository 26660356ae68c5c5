#pragma once

#include "common/yaml_value.hpp"
#include "config/scenario.hpp"

namespace reckon {

/// The `simulate` block of one of a rig's sensors.
[[nodiscard]] SensorFaults read_faults(const YamlValue& map, const Rig& rig, SensorId id);

}  // namespace reckon
