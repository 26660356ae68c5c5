#include "app/seabed/gaps.hpp"

namespace reckon {
namespace {

constexpr int kLeastEnclosingDirections = 2;
constexpr double kSolidNeighbourShare = 0.75;

bool is_solid_ground(const DepthGrid& grid, int row, int column, int reach) {
  if (!grid.at(row, column).has_depth()) return false;
  int covered = 0;
  for (int r = row - reach; r <= row + reach; ++r) {
    for (int c = column - reach; c <= column + reach; ++c) covered += grid.at(r, c).has_depth() ? 1 : 0;
  }
  return covered >= kSolidNeighbourShare * (2 * reach + 1) * (2 * reach + 1);
}

/// Without lines and specks, such as a sonar's lone sweeps, unless they are most of the map.
std::vector<bool> solid_ground(const DepthGrid& grid) {
  const Lattice& lattice = grid.lattice;
  const auto covered = std::ranges::count_if(grid.cells, &DepthCell::has_depth);
  std::vector<bool> solid(lattice.size());
  for (const int reach : {2, 1, 0}) {
    for (int row = 0; row < lattice.rows; ++row) {
      for (int column = 0; column < lattice.columns; ++column)
        solid[lattice.index(row, column)] = is_solid_ground(grid, row, column, reach);
    }
    if (2 * std::count(solid.begin(), solid.end(), true) >= covered) break;
  }
  return solid;
}

/// Adds one to each cell that lies between solid ground along this direction.
void count_enclosed(const Lattice& lattice, const std::vector<bool>& solid, int north, int east,
                    std::vector<std::uint8_t>& directions) {
  for (int row = 0; row < lattice.rows; ++row) {
    for (int column = 0; column < lattice.columns; ++column) {
      if (!solid[lattice.index(row, column)]) continue;
      const auto index_after = [&](int steps) {
        return lattice.index(row + steps * north, column + steps * east);
      };
      for (int steps = 1; lattice.contains(row + steps * north, column + steps * east); ++steps) {
        if (!solid[index_after(steps)]) continue;
        for (int between = 1; between < steps; ++between) ++directions[index_after(between)];
        break;
      }
    }
  }
}

}  // namespace

std::vector<bool> find_gaps(const DepthGrid& grid) {
  const std::vector<bool> solid = solid_ground(grid);
  std::vector<std::uint8_t> directions(solid.size());
  for (const auto& [north, east] : {std::pair(0, 1), {1, 0}, {1, 1}, {1, -1}})
    count_enclosed(grid.lattice, solid, north, east, directions);
  std::vector<bool> gaps(solid.size());
  for (std::size_t cell = 0; cell < gaps.size(); ++cell)
    gaps[cell] = !grid.cells[cell].has_depth() && directions[cell] >= kLeastEnclosingDirections;
  return gaps;
}

}  // namespace reckon
