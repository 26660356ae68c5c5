#pragma once

#include <optional>

#include "estimator/sidescan/swath.hpp"

namespace reckon {

/// A shadow within one ping, and the brightest echo before it. Ranges are on the ground.
struct Shadow {
  double highlight_from_m = 0;
  double from_m = 0;
  double to_m = 0;
  /// Of what casts it, from its length.
  double height_m = 0;
  /// It runs out of range, so the height is at least that.
  bool is_open_ended = false;
  /// Its mean brightness, where the seabed's is 1.
  double level = 0;
  // In standard deviations of the seabed around. The shadow's grows with its length.
  double highlight_sigmas = 0;
  double shadow_sigmas = 0;
};

/// Finds the shadows of one side, ping by ping. It judges them by how rough the seabed looks there, so that
/// ripples and gravel raise the bar.
class ShadowFinder {
 public:
  /// Takes a normalised line, and returns the shadows of the one before it, from near to far.
  std::vector<Shadow> add(const GroundLine& line, double altitude_m);

 private:
  [[nodiscard]] Shadow describe(const std::vector<float>& row, std::size_t from, std::size_t to,
                                double cell_m, double altitude_m) const;
  void learn_roughness(const std::vector<float>& row);

  std::array<std::vector<float>, 2> earlier_;
  /// For each cell, the variance of the smoothed seabed.
  std::vector<float> roughness_;
  std::uint64_t rows_ = 0;
};

}  // namespace reckon
