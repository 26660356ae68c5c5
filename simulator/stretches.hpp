#pragma once

#include <algorithm>
#include <array>
#include <vector>

namespace reckon {

/// Whether a time lies in one of the stretches [from, to).
inline bool is_within(const std::vector<std::array<double, 2>>& stretches_s, double time_s) {
  return std::ranges::any_of(stretches_s,
                             [=](const auto& ends) { return ends[0] <= time_s && time_s < ends[1]; });
}

}  // namespace reckon
