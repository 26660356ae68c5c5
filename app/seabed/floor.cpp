#include "app/seabed/floor.hpp"

#include "app/seabed/soundings.hpp"

namespace reckon {
namespace {

using SoundingRun = std::span<const Sounding>;

/// Against the cell's fullest layer. Less is taken for multipath or false matches.
constexpr double kLeastLayerShare = 0.25;
constexpr int kWitnessReachCells = 2;
constexpr std::size_t kLeastWitnesses = 2;
constexpr double kLeastWitnessShare = 0.25;
/// So many points make a small rock believable, though most cells around it disagree.
constexpr std::size_t kConvincingSoundings = 6;

float median_depth_m(SoundingRun run) {
  return (run[(run.size() - 1) / 2].depth_m + run[run.size() / 2].depth_m) / 2;
}

SoundingRun deepest_layer(SoundingRun column, double tolerance_m) {
  SoundingRun chosen;
  std::size_t fullest = 0;
  for (std::size_t first = 0, end = 1; end <= column.size(); ++end) {
    if (end < column.size() && column[end].depth_m - column[end - 1].depth_m <= tolerance_m) continue;
    const SoundingRun layer = column.subspan(first, end - first);
    fullest = std::max(fullest, layer.size());
    if (static_cast<double>(layer.size()) >= kLeastLayerShare * static_cast<double>(fullest)) chosen = layer;
    first = end;
  }
  return chosen;
}

SoundingRun soundings_near(SoundingRun column, double depth_m, double tolerance_m) {
  return {std::ranges::lower_bound(column, depth_m - tolerance_m, {}, &Sounding::depth_m),
          std::ranges::upper_bound(column, depth_m + tolerance_m, {}, &Sounding::depth_m)};
}

/// The depths that the cells around one propose, each from its own points alone.
class Witnesses {
 public:
  Witnesses(const Lattice& lattice, const Soundings& soundings, double tolerance_m)
      : lattice_(lattice),
        soundings_(soundings),
        tolerance_m_(tolerance_m),
        proposed_m_(lattice.size(), NAN) {
    for (std::size_t cell = 0; cell < proposed_m_.size(); ++cell) {
      if (!soundings.of(cell).empty())
        proposed_m_[cell] = median_depth_m(deepest_layer(soundings.of(cell), tolerance_m));
    }
  }

  /// The cell's own depth if they bear it out, or else that of its points near their median.
  std::optional<float> settle(int row, int column, SoundingRun own) {
    const float depth_m = proposed_m_[lattice_.index(row, column)];
    const std::size_t roofed = gather(row, column, depth_m);
    if (around_m_.size() < kLeastWitnesses || 2 * roofed > around_m_.size()) return std::nullopt;
    if (bear_out(depth_m, own)) return depth_m;
    std::ranges::sort(around_m_);
    const SoundingRun others = soundings_near(own, around_m_[around_m_.size() / 2], tolerance_m_);
    if (others.empty() || !bear_out(median_depth_m(others), own)) return std::nullopt;
    return median_depth_m(others);
  }

 private:
  /// Returns how many have points at this depth too, but ground far beneath: to them it is a roof.
  std::size_t gather(int row, int column, float depth_m) {
    around_m_.clear();
    std::size_t roofed = 0;
    for (int r = row - kWitnessReachCells; r <= row + kWitnessReachCells; ++r) {
      for (int c = column - kWitnessReachCells; c <= column + kWitnessReachCells; ++c) {
        if (!lattice_.contains(r, c) || (r == row && c == column)) continue;
        const std::size_t cell = lattice_.index(r, c);
        if (std::isnan(proposed_m_[cell])) continue;
        around_m_.push_back(proposed_m_[cell]);
        if (proposed_m_[cell] > depth_m + 2 * tolerance_m_ &&
            !soundings_near(soundings_.of(cell), depth_m, tolerance_m_).empty())
          ++roofed;
      }
    }
    return roofed;
  }

  [[nodiscard]] bool bear_out(float depth_m, SoundingRun own) const {
    const std::size_t agreeing = std::ranges::count_if(
        around_m_, [&](float other_m) { return std::abs(other_m - depth_m) <= tolerance_m_; });
    if (agreeing < kLeastWitnesses) return false;
    return static_cast<double>(agreeing) >= kLeastWitnessShare * static_cast<double>(around_m_.size()) ||
           soundings_near(own, depth_m, tolerance_m_).size() >= kConvincingSoundings;
  }

  Lattice lattice_;
  const Soundings& soundings_;
  double tolerance_m_;
  std::vector<float> proposed_m_;
  std::vector<float> around_m_;
};

DepthCell cell_from(float depth_m, SoundingRun near, double points_per_sounding) {
  DepthCell cell{depth_m, static_cast<std::uint32_t>(
                              std::lround(points_per_sounding * static_cast<double>(near.size())))};
  std::array<unsigned, 3> sums{};
  unsigned coloured = 0;
  for (const Sounding& sounding : near) {
    if (!sounding.has_colour) continue;
    ++coloured;
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += sounding.colour[k];
  }
  if (coloured == 0) return cell;
  cell.has_colour = true;
  for (std::size_t k = 0; k < sums.size(); ++k)
    cell.colour[k] = static_cast<std::uint8_t>((sums[k] + coloured / 2) / coloured);
  return cell;
}

}  // namespace

DepthGrid find_floor(const PointStream& points, const Census& census) {
  const Lattice& lattice = census.lattice;
  const Soundings soundings(points, census);
  DepthGrid grid{lattice, std::vector<DepthCell>(lattice.size())};
  Witnesses witnesses(lattice, soundings, grid.tolerance_m());
  for (int row = 0; row < lattice.rows; ++row) {
    for (int column = 0; column < lattice.columns; ++column) {
      const std::size_t cell = lattice.index(row, column);
      const SoundingRun own = soundings.of(cell);
      if (own.empty()) continue;
      if (const auto depth_m = witnesses.settle(row, column, own)) {
        grid.cells[cell] = cell_from(*depth_m, soundings_near(own, *depth_m, grid.tolerance_m()),
                                     census.counts[cell] / static_cast<double>(own.size()));
      }
    }
  }
  return grid;
}

}  // namespace reckon
