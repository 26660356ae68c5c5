#pragma once

#include <cstdint>
#include <random>

namespace reckon::telemetry {

/// Names a run or a station. It is never 0, and fits a double, as JSON needs.
inline std::uint64_t random_number() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(1, (std::uint64_t{1} << 53) - 1)(device);
}

}  // namespace reckon::telemetry
