#pragma once

#include "app/report/dive_history.hpp"

namespace reckon {

/// SVG: the landmarks, the submaps' boundaries and the loops, on the smoothed track.
[[nodiscard]] std::string landmark_chart(const DiveHistory& history);

}  // namespace reckon
