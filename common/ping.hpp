#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace reckon {

inline constexpr std::size_t kMaxEchoSamples = 32768;
inline constexpr double kMaxEchoRangeM = 10'000;

/// What one side of a side-scan heard, from the sensor outward. Of n samples, sample i covers the slant
/// ranges from i to i + 1 times `range_m / n`. A side that is not in use has none.
struct EchoLine {
  double range_m = 0;
  /// Linear in amplitude, with any gain.
  std::vector<std::uint16_t> samples;
  /// What to multiply the samples by, for a sonar that scales each ping to fill its integers.
  double scale = 1;

  bool operator==(const EchoLine&) const = default;
  [[nodiscard]] bool is_sound() const {
    return samples.empty() || (samples.size() <= kMaxEchoSamples && range_m > 0 &&
                               range_m <= kMaxEchoRangeM && scale > 1e-20 && scale < 1e20);
  }
};

/// A side-scan's ping. The sensor's x is forward and its z down, so port is −y.
struct Ping {
  EchoLine port;
  EchoLine starboard;
  /// Of the sensor, if the sonar says.
  double altitude_m = NAN;

  [[nodiscard]] bool is_sound() const { return port.is_sound() && starboard.is_sound(); }
};

}  // namespace reckon
