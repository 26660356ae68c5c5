#pragma once

#include <cstdint>

namespace reckon {

/// Random numbers that cost nothing to seed (SplitMix64). Each cell, fish or frame has its own, so that it
/// comes out the same whenever, and on whichever thread, it is asked for.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : state_(seed) {}

  /// The sequence of one of many things.
  [[nodiscard]] Dice of(std::int64_t index) const {
    return Dice(Dice(state_ + 0xd1b54a32d192ed03 * static_cast<std::uint64_t>(index)).bits());
  }

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  /// In [low, high).
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(static_cast<std::int64_t>(bits() >> 11)) * 0x1p-53;
  }
  /// A whole number whose expectation is `mean`.
  int count(double mean) { return static_cast<int>(mean + between(0, 1)); }

 private:
  std::uint64_t state_;
};

}  // namespace reckon
