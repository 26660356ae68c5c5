#include "app/seabed/census.hpp"

#include <algorithm>

namespace reckon {
namespace {

constexpr double kFinestChosenCellM = 1.0 / 64;
/// Finer grids than this cannot be chosen, so a small cloud need not pay for them.
constexpr double kMostCellsPerPoint = 256;
constexpr double kLeastPointsPerCell = 2.5;
constexpr double kEnoughCohesion = 0.8;
/// Where no size is good enough, a cell is doubled only for this much more cohesion.
constexpr double kCohesionWorthDoubling = 0.1;
/// So that a spot where the vehicle hovered does not choose for the whole dive.
constexpr std::uint32_t kMostVotesOfACell = 16;

Lattice lattice_over(const CloudExtent& extent, double cell_m, double most_cells) {
  for (;; cell_m *= 2) {
    const double south = std::floor(extent.low_m[0] / cell_m);
    const double west = std::floor(extent.low_m[1] / cell_m);
    const double rows = std::floor(extent.high_m[0] / cell_m) - south + 1;
    const double columns = std::floor(extent.high_m[1] / cell_m) - west + 1;
    if (rows * columns <= most_cells) {
      return {cell_m, static_cast<std::int64_t>(south), static_cast<std::int64_t>(west),
              static_cast<int>(rows), static_cast<int>(columns)};
    }
  }
}

Census with_doubled_cells(const Census& fine, const CloudExtent& extent) {
  const Lattice& from = fine.lattice;
  Census coarse{lattice_over(extent, 2 * from.cell_m, kMaxSeabedCells)};
  coarse.counts.resize(coarse.lattice.size());
  for (int row = 0; row < from.rows; ++row) {
    for (int column = 0; column < from.columns; ++column) {
      const std::uint32_t count = fine.counts[from.index(row, column)];
      if (count == 0) continue;
      if (const auto at = coarse.lattice.index_at(from.north_m(row + 0.5), from.east_m(column + 0.5)))
        coarse.counts[*at] += count;
    }
  }
  return coarse;
}

/// The share of a typical point's eight neighbouring cells that hold points too: 1 on a surface, and 1/4
/// along a sonar's sweeps. Nearest neighbours would tell only the spacing within a sweep, or among the
/// repeats of one feature. Negative if the cells hold too few points.
double cohesion_of(const Census& census) {
  const Lattice& lattice = census.lattice;
  double points = 0;
  double occupied = 0;
  double votes = 0;
  double neighbours = 0;
  for (int row = 0; row < lattice.rows; ++row) {
    for (int column = 0; column < lattice.columns; ++column) {
      const std::uint32_t count = census.counts[lattice.index(row, column)];
      if (count == 0) continue;
      const double weight = std::min(count, kMostVotesOfACell);
      points += count;
      occupied += 1;
      votes += weight;
      for (const int k : {0, 1, 2, 3, 5, 6, 7, 8}) {
        const int r = row + k / 3 - 1;
        const int c = column + k % 3 - 1;
        if (lattice.contains(r, c) && census.counts[lattice.index(r, c)] > 0) neighbours += weight;
      }
    }
  }
  return points > kLeastPointsPerCell * occupied ? neighbours / (8 * votes) : -1;
}

Census coarsened_to_a_surface(Census census, const CloudExtent& extent) {
  Census best = census;
  double best_cohesion = cohesion_of(census);
  while (best_cohesion < kEnoughCohesion && census.lattice.size() > 4) {
    census = with_doubled_cells(census, extent);
    const double cohesion = cohesion_of(census);
    if (cohesion < best_cohesion + kCohesionWorthDoubling) continue;
    best = census;
    best_cohesion = cohesion;
  }
  return best;
}

}  // namespace

Census take_census(const PointStream& points, const CloudExtent& extent, double cell_m) {
  const double useful_cells = kMostCellsPerPoint * static_cast<double>(extent.points);
  Census census{
      cell_m > 0 ? lattice_over(extent, cell_m, kMaxSeabedCells)
                 : lattice_over(extent, kFinestChosenCellM, std::min<double>(kMaxSeabedCells, useful_cells))};
  census.counts.resize(census.lattice.size());
  points([&census](const SeabedPoint& point) {
    if (const auto at = census.lattice.index_at(point.north_m, point.east_m)) ++census.counts[*at];
  });
  if (cell_m > 0) return census;
  return coarsened_to_a_surface(std::move(census), extent);
}

}  // namespace reckon
