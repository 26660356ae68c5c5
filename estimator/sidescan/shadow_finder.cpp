#include "estimator/sidescan/shadow_finder.hpp"

#include <algorithm>
#include <span>

namespace reckon {
namespace {

/// A shadow is a run of cells below the first, with one below the second.
constexpr float kShadowEdge = 0.7F;
constexpr float kShadowCore = 0.55F;
/// Of the altitude. Nearer than this a few samples cover much ground, and objects cast no shadow.
constexpr double kNadirShare = 0.4;
constexpr double kHighlightReachM = 1;
constexpr std::size_t kLeastHighlightCells = 5;
constexpr std::size_t kFlankCells = 32;
constexpr double kLeastRoughness = 0.04;
constexpr std::uint64_t kRoughnessMemoryPings = 16;
/// Smoothing makes this many cells alike.
constexpr double kCellsPerLook = 3;

struct Flank {
  double level = 1;
  double sigma = 0;
};

/// By quantiles, so that another object in it does little. Nothing if it is too short.
std::optional<Flank> flank_of(std::span<const float> cells) {
  if (cells.size() < kFlankCells / 2) return std::nullopt;
  std::vector<float> sorted(cells.begin(), cells.end());
  std::ranges::sort(sorted);
  const std::size_t sixth = sorted.size() / 6;
  return Flank{sorted[sorted.size() / 2], (sorted[sorted.size() - 1 - sixth] - sorted[sixth]) / 2};
}

}  // namespace

std::vector<Shadow> ShadowFinder::add(const GroundLine& line, double altitude_m) {
  std::vector<float> newest = box_mean(line.cells, 1);
  std::vector<float> row(std::min({newest.size(), earlier_[0].size(), earlier_[1].size()}));
  for (std::size_t k = 0; k < row.size(); ++k)
    row[k] = 0.3F * (earlier_[0][k] + newest[k]) + 0.4F * earlier_[1][k];
  earlier_ = {std::move(earlier_[1]), std::move(newest)};
  if (row.empty()) return {};

  learn_roughness(row);
  std::vector<Shadow> shadows;
  const std::size_t first =
      static_cast<std::size_t>(kNadirShare * altitude_m / line.cell_m) + kLeastHighlightCells;
  for (std::size_t from = first; from < row.size(); ++from) {
    std::size_t to = from;
    bool has_core = false;
    for (; to < row.size() && row[to] < kShadowEdge; ++to) has_core = has_core || row[to] < kShadowCore;
    if (has_core && from > first) shadows.push_back(describe(row, from, to, line.cell_m, altitude_m));
    from = to;
  }
  return shadows;
}

Shadow ShadowFinder::describe(const std::vector<float>& row, std::size_t from, std::size_t to, double cell_m,
                              double altitude_m) const {
  Shadow shadow{.from_m = static_cast<double>(from) * cell_m,
                .to_m = static_cast<double>(to) * cell_m,
                .is_open_ended = to + 3 >= row.size()};
  // The ray that grazes the top meets the seabed at the shadow's end.
  shadow.height_m =
      altitude_m * (1 - std::hypot(shadow.from_m, altitude_m) / std::hypot(shadow.to_m, altitude_m));

  // A flat top may lie between the bright face and the shadow.
  const auto reach = static_cast<std::size_t>((kHighlightReachM + shadow.height_m) / cell_m);
  const std::span<const float> before = std::span(row).first(from);
  const auto searched = before.last(std::min(from, std::max(reach, kLeastHighlightCells)));
  const float peak = std::ranges::max(searched);
  const float half = (1 + peak) / 2;
  auto start = static_cast<std::size_t>(std::ranges::max_element(searched) - before.begin());
  while (start > 0 && row[start - 1] > half) --start;
  shadow.highlight_from_m = static_cast<double>(start) * cell_m;

  const auto near = flank_of(before.first(start).last(std::min(start, kFlankCells)));
  const auto far = flank_of(std::span(row).subspan(to, std::min(row.size() - to, kFlankCells)));
  const Flank inner = near.value_or(far.value_or(Flank()));
  const Flank outer = far.value_or(inner);
  const double sigma =
      std::max({kLeastRoughness, std::sqrt(double{roughness_[from]}), std::min(inner.sigma, outer.sigma)});
  // The edge of a patch of brighter or darker seabed has no contrast with that patch.
  shadow.highlight_sigmas = (peak - std::max(inner.level, 1.0)) / sigma;
  // What echoes from within another shadow is not on the seabed. It is the surface, or a fish.
  if (inner.level < kShadowCore) shadow.highlight_sigmas = 0;
  const auto cells = static_cast<double>(to - from);
  for (std::size_t k = from; k < to; ++k) shadow.level += row[k] / cells;
  const double deficit = std::min(std::max(inner.level, outer.level), 1.0) - shadow.level;
  shadow.shadow_sigmas = deficit * std::sqrt(std::max(cells / kCellsPerLook, 1.0)) / sigma;
  return shadow;
}

void ShadowFinder::learn_roughness(const std::vector<float>& row) {
  const float rate = 1 / static_cast<float>(std::min(++rows_, kRoughnessMemoryPings));
  // About the local mean, so that a wide shadow is not rough.
  std::vector<float> squares = box_mean(row, kFlankCells / 2);
  for (std::size_t k = 0; k < row.size(); ++k) {
    const float square = (row[k] - squares[k]) * (row[k] - squares[k]);
    // An object is not to raise its own bar.
    squares[k] = k < roughness_.size() && rate < 0.3F ? std::min(square, 6 * roughness_[k] + 1e-3F) : square;
  }
  squares = box_mean(squares, kFlankCells);
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (k == roughness_.size()) roughness_.push_back(squares[k]);
    roughness_[k] += rate * (squares[k] - roughness_[k]);
  }
}

}  // namespace reckon
