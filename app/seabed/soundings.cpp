#include "app/seabed/soundings.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr std::size_t kMostSoundings = 4 * kMaxSeabedCells;
constexpr std::uint32_t kMostSoundingsOfACell = 256;

std::uint32_t quota_that_fits(const std::vector<std::uint32_t>& counts) {
  for (std::uint32_t quota = kMostSoundingsOfACell;; quota /= 2) {
    std::size_t total = 0;
    for (const std::uint32_t count : counts) total += std::min(count, quota);
    if (total <= kMostSoundings) return quota;
  }
}

}  // namespace

Soundings::Soundings(const PointStream& points, const Census& census) : starts_(census.counts.size() + 1) {
  const std::size_t cells = census.counts.size();
  const std::uint32_t quota = quota_that_fits(census.counts);
  for (std::size_t cell = 0; cell < cells; ++cell)
    starts_[cell + 1] = starts_[cell] + std::min(census.counts[cell], quota);
  kept_.resize(starts_.back());

  std::vector<std::uint32_t> seen(cells);
  Lottery lottery;
  points([&](const SeabedPoint& point) {
    const auto cell = census.lattice.index_at(point.north_m, point.east_m);
    if (!cell) return;
    const std::size_t slots = of(*cell).size();
    const std::uint64_t slot = lottery.slot(seen[*cell]++, slots);
    if (slot < slots)
      kept_[starts_[*cell] + slot] = {static_cast<float>(point.depth_m), point.colour, point.has_colour};
  });
  for (std::size_t cell = 0; cell < cells; ++cell)
    std::ranges::sort(kept_.data() + starts_[cell], kept_.data() + starts_[cell + 1], {}, &Sounding::depth_m);
}

}  // namespace reckon
