#include "estimator/surface/descriptor_distances.hpp"

#include <algorithm>

namespace reckon::surface {
namespace {

/// Products of 16-bit numbers, summed in 32, are one instruction on SSE2 and on NEON.
struct WideDescriptor {
  explicit WideDescriptor(const SurfacePoint& point) {
    std::ranges::copy(point.descriptor, values.begin());
    squared_length = dot(*this);
  }
  [[nodiscard]] int dot(const WideDescriptor& other) const {
    int sum = 0;
#pragma GCC unroll 16
    for (std::size_t i = 0; i < values.size(); ++i) sum += values[i] * other.values[i];
    return sum;
  }

  alignas(16) std::array<std::int16_t, 128> values{};
  int squared_length = 0;
};

}  // namespace

int squared_distance(const SiftDescriptor& a, const SiftDescriptor& b) {
  int sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const auto difference = static_cast<std::int16_t>(a[i] - b[i]);
    sum += difference * difference;
  }
  return sum;
}

std::vector<DescriptorMatch> mutual_matches(std::span<const SurfacePoint> known,
                                            std::span<const SurfacePoint> seen, double largest_ratio) {
  const std::vector<WideDescriptor> columns(known.begin(), known.end());
  std::vector<Nearest> of_known(known.size());
  std::vector<Nearest> of_seen(seen.size());
  for (std::size_t s = 0; s < seen.size(); ++s) {
    const WideDescriptor row(seen[s]);
    Nearest nearest;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const int distance = row.squared_length + columns[k].squared_length - 2 * row.dot(columns[k]);
      nearest.offer(k, distance);
      of_known[k].offer(s, distance);
    }
    of_seen[s] = nearest;
  }
  std::vector<DescriptorMatch> matches;
  for (int s = 0; s < std::ssize(seen); ++s) {
    const Nearest& nearest = of_seen[s];
    if (nearest.distance > kAlikeDistance || of_known[nearest.index].index != s) continue;
    const double ratio = std::max(nearest.ratio(), of_known[nearest.index].ratio());
    if (ratio <= largest_ratio) matches.push_back({nearest.index, s, ratio});
  }
  std::ranges::stable_sort(matches, {}, &DescriptorMatch::ratio);
  return matches;
}

}  // namespace reckon::surface
