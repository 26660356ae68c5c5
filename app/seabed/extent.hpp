#pragma once

#include "app/seabed/seabed_point.hpp"

namespace reckon {

/// Where the bulk of a cloud lies, as north and east.
struct CloudExtent {
  /// Strays included. If it is 0, the rest means nothing.
  std::uint64_t points = 0;
  std::array<double, 2> low_m{};
  std::array<double, 2> high_m{};
};

/// Leaves out what is both far and sparse: one such point would make every cell of a bounded grid huge.
[[nodiscard]] CloudExtent extent_without_strays(const PointStream& points);

}  // namespace reckon
