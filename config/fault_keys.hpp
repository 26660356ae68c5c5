#pragma once

#include "common/yaml_value.hpp"
#include "config/scenario.hpp"

namespace reckon {

/// The `simulate` block of one of a scenario's sensors. Those before it must have their faults.
[[nodiscard]] SensorFaults read_faults(const YamlValue& map, const Scenario& scenario, SensorId id);

}  // namespace reckon
