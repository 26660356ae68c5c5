#pragma once

#include "app/report/dive_history.hpp"

namespace reckon {

// Each is SVG, and empty if there is nothing to draw.
/// The map's points with the smoothed track, from above and from the side.
[[nodiscard]] std::string map_charts(const DiveHistory& history);
[[nodiscard]] std::string feature_chart(const DiveHistory& history, bool is_stereo);

}  // namespace reckon
