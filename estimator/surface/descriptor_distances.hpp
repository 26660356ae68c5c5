#pragma once

#include <limits>
#include <span>

#include "estimator/local_surface.hpp"

namespace reckon::surface {

/// The nearest and the second nearest of some descriptors. Distances are squared.
struct Nearest {
  int index = -1;
  int distance = std::numeric_limits<int>::max();
  int next_distance = std::numeric_limits<int>::max();

  void offer(int candidate, int its_distance) {
    if (its_distance >= next_distance) return;
    next_distance = std::max(distance, its_distance);
    if (its_distance >= distance) return;
    distance = its_distance;
    index = candidate;
  }
  /// Lowe's: of the distances themselves.
  [[nodiscard]] double ratio() const { return std::sqrt((distance + 1.0) / (next_distance + 1.0)); }
};

/// Descriptors are 512 long. Those of one spot are seldom further apart than this.
inline constexpr int kAlikeDistance = 270 * 270;

[[nodiscard]] int squared_distance(const SiftDescriptor& a, const SiftDescriptor& b);

struct DescriptorMatch {
  int known = 0;
  int seen = 0;
  double ratio = 0;
};

/// The pairs that are alike and each other's nearest, the most distinct first.
[[nodiscard]] std::vector<DescriptorMatch> mutual_matches(std::span<const SurfacePoint> known,
                                                          std::span<const SurfacePoint> seen,
                                                          double largest_ratio);

}  // namespace reckon::surface
