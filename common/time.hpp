#pragma once

#include <cmath>
#include <cstdint>

namespace reckon {

/// Nanoseconds, of a measurement and not of its arrival.
using TimeNs = std::int64_t;

/// Stamps lie within this of zero (the year 2096), so that a difference of two cannot overflow.
inline constexpr TimeNs kMaxTimeNs = 4'000'000'000'000'000'000;
/// Earlier than every stamp.
inline constexpr TimeNs kNever = -kMaxTimeNs - 1;

constexpr double to_seconds(TimeNs duration_ns) {
  return static_cast<double>(duration_ns) / 1e9;
}

inline TimeNs to_ns(double duration_s) {
  return std::llround(duration_s * 1e9);
}

}  // namespace reckon
