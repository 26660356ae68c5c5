#pragma once

#include <array>
#include <cstdint>
#include <functional>

namespace reckon {

/// Red, green and blue.
using Rgb = std::array<std::uint8_t, 3>;

struct SeabedPoint {
  double north_m = 0;
  double east_m = 0;
  double depth_m = 0;
  Rgb colour{};
  bool has_colour = false;
};

/// Each call shows the same finite points in the same order, so that they need not fit in memory.
using PointStream = std::function<void(const std::function<void(const SeabedPoint&)>&)>;

/// Chooses evenly, and repeatably, among items that come one at a time.
class Lottery {
 public:
  /// The slot for the item that has `earlier` before it. From `slots` on, it is not kept.
  [[nodiscard]] std::uint64_t slot(std::uint64_t earlier, std::uint64_t slots) {
    if (earlier < slots) return earlier;
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return (state_ >> 24) % (earlier + 1);
  }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace reckon
