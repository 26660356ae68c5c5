#pragma once

#include "app/report/plot.hpp"
#include "app/seabed/seabed.hpp"

namespace reckon {

/// HTML: the relief with its scale, and the coverage. The track is east and north.
[[nodiscard]] std::string seabed_section(const Seabed& seabed, const std::vector<PlotPoint>& track);

}  // namespace reckon
