#pragma once

#include <algorithm>
#include <vector>

namespace reckon::vision {

/// There must be at least one value.
template <class Number>
[[nodiscard]] Number median(std::vector<Number> values) {
  const auto middle = values.begin() + values.size() / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace reckon::vision
