#pragma once

#include "config/scenario.hpp"

namespace reckon {

/// A survey's waypoints, which take exactly its duration. They do not depend on the scenario's seed.
[[nodiscard]] std::vector<Waypoint> survey_waypoints(const SurveyPlan& plan);

}  // namespace reckon
