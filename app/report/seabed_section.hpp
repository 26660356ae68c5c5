#pragma once

#include "app/seabed/seabed.hpp"

namespace reckon {

/// HTML: the relief with its scale, and the coverage.
[[nodiscard]] std::string seabed_section(const GriddedSeabed& seabed);

}  // namespace reckon
