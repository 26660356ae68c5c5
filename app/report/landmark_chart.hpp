#pragma once

#include "app/report/dive_history.hpp"

namespace reckon {

/// SVG: the landmarks, the submaps' boundaries and the loops, on the smoothed track.
[[nodiscard]] std::string landmark_chart(const DiveHistory& history);
/// The same of a stereo pair's patches.
[[nodiscard]] std::string patch_chart(const DiveHistory& history);

}  // namespace reckon
