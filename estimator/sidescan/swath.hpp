#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/ping.hpp"
#include "common/time.hpp"

namespace reckon {

enum class Side : std::uint8_t { port, starboard };

/// One side of a ping, laid out on a flat seabed from the nadir outward.
struct GroundLine {
  double cell_m = 0;
  /// It ends where the slant range does.
  std::vector<float> cells;
};

/// A ping with its gain taken out, so that the plain seabed is 1.
struct Swath {
  TimeNs time_ns = 0;
  /// Counts all pings of the sensor, from 0.
  std::uint64_t number = 0;
  /// NaN, and both sides empty, where the seabed was not found.
  double altitude_m = NAN;
  /// By Side.
  std::array<GroundLine, 2> sides;
};

/// Slant-range correction. Each cell is the mean of the samples that fall on it. Their size depends only on
/// the line's range and length.
[[nodiscard]] GroundLine to_ground(const EchoLine& line, double altitude_m);

/// Learns how bright the plain seabed is over one side's range, and divides by it. That takes out spreading,
/// absorption, the beam's pattern and the sonar's own gain, without knowing any of them.
class GainNormaliser {
 public:
  void normalise(std::vector<float>& cells);
  /// Whether it has seen enough pings for its output to be searched.
  [[nodiscard]] bool is_settled() const;

 private:
  /// Of each cell, over the last pings.
  std::vector<float> means_;
  std::uint64_t pings_ = 0;
};

/// The mean of each cell with `reach` neighbours to either side, as far as there are any.
[[nodiscard]] std::vector<float> box_mean(const std::vector<float>& cells, std::size_t reach);

}  // namespace reckon
