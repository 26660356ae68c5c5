#include "app/seabed/extent.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace reckon {
namespace {

using NorthEast = std::array<double, 2>;

constexpr std::size_t kExtentSamples = 32'768;
/// What lies between this share of the points and its complement, on each axis, is never a stray.
constexpr double kCoreQuantile = 0.05;
constexpr double kDistrictsAcrossCore = 4;
constexpr double kLeastDistrictM = 1;
constexpr double kLeastDistrictShare = 0.001;
constexpr double kLeastDistrictPoints = 5;
/// For the outermost points, which the sample misses.
constexpr double kExtentMarginShare = 0.02;
constexpr double kLeastExtentMarginM = 0.01;

void set_to_core(CloudExtent& extent, std::vector<NorthEast>& sample) {
  const auto skipped = static_cast<std::size_t>(kCoreQuantile * static_cast<double>(sample.size()));
  for (const int axis : {0, 1}) {
    std::ranges::sort(sample, {}, [axis](const NorthEast& place) { return place[axis]; });
    extent.low_m[axis] = sample[skipped][axis];
    extent.high_m[axis] = sample[sample.size() - 1 - skipped][axis];
  }
}

/// Adds the points in and beside well-filled squares, however far those are: they may be a second site.
void add_busy_districts(CloudExtent& extent, const std::vector<NorthEast>& sample) {
  const double core_m = std::max(extent.high_m[0] - extent.low_m[0], extent.high_m[1] - extent.low_m[1]);
  const double side_m = std::max(core_m / kDistrictsAcrossCore, kLeastDistrictM);
  const auto district_of = [side_m](const NorthEast& place, int north, int east) {
    return std::pair(std::floor(place[0] / side_m) + north, std::floor(place[1] / side_m) + east);
  };
  std::map<std::pair<double, double>, double> busy;
  for (const NorthEast& place : sample) ++busy[district_of(place, 0, 0)];
  const double least =
      std::max(kLeastDistrictPoints, kLeastDistrictShare * static_cast<double>(sample.size()));
  std::erase_if(busy, [least](const auto& district) { return district.second < least; });
  for (const NorthEast& place : sample) {
    bool is_near = false;
    for (int k = 0; k < 9 && !is_near; ++k) is_near = busy.contains(district_of(place, k / 3 - 1, k % 3 - 1));
    if (!is_near) continue;
    for (const int axis : {0, 1}) {
      extent.low_m[axis] = std::min(extent.low_m[axis], place[axis]);
      extent.high_m[axis] = std::max(extent.high_m[axis], place[axis]);
    }
  }
}

}  // namespace

CloudExtent extent_without_strays(const PointStream& points) {
  CloudExtent extent;
  std::vector<NorthEast> sample(kExtentSamples);
  Lottery lottery;
  points([&](const SeabedPoint& point) {
    const std::uint64_t slot = lottery.slot(extent.points++, sample.size());
    if (slot < sample.size()) sample[slot] = {point.north_m, point.east_m};
  });
  if (extent.points == 0) return extent;
  sample.resize(std::min<std::uint64_t>(extent.points, sample.size()));
  set_to_core(extent, sample);
  add_busy_districts(extent, sample);
  for (const int axis : {0, 1}) {
    const double margin_m =
        std::max(kExtentMarginShare * (extent.high_m[axis] - extent.low_m[axis]), kLeastExtentMarginM);
    extent.low_m[axis] -= margin_m;
    extent.high_m[axis] += margin_m;
  }
  return extent;
}

}  // namespace reckon
