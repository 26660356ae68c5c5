#include "app/seabed/holes.hpp"

namespace reckon {
namespace {

constexpr int kWidestHoleCells = 2;

struct HoleRim {
  DepthCell cell;
  int steps = 0;
};

/// Only measured cells count, so that filling cannot creep across a gap.
std::optional<HoleRim> rim_towards(const DepthGrid& grid, int row, int column, int north, int east) {
  for (int steps = 1; steps <= kWidestHoleCells; ++steps) {
    const DepthCell cell = grid.at(row + steps * north, column + steps * east);
    if (cell.points > 0) return HoleRim{cell, steps};
  }
  return std::nullopt;
}

DepthCell bridged_cell(const DepthGrid& grid, int row, int column) {
  DepthCell cell;
  double sum_m = 0;
  int bridges = 0;
  for (const auto& [north, east] : {std::pair(0, 1), {1, 0}, {1, 1}, {1, -1}}) {
    const auto ahead = rim_towards(grid, row, column, north, east);
    if (!ahead) continue;
    const auto behind = rim_towards(grid, row, column, -north, -east);
    if (!behind) continue;
    const int span = ahead->steps + behind->steps;
    if (span > kWidestHoleCells + 1 || !grid.joins(ahead->cell, behind->cell)) continue;
    sum_m +=
        (double{ahead->cell.depth_m} * behind->steps + double{behind->cell.depth_m} * ahead->steps) / span;
    ++bridges;
    if (!cell.has_colour) cell = ahead->steps <= behind->steps ? ahead->cell : behind->cell;
  }
  if (bridges == 0) return {};
  return {static_cast<float>(sum_m / bridges), 0, cell.colour, cell.has_colour};
}

/// The first and the last of some rows or columns.
struct CellRange {
  int first = std::numeric_limits<int>::max();
  int last = -1;

  void include(int place) {
    first = std::min(first, place);
    last = std::max(last, place);
  }
};

template <class Action>
void for_each_covered_cell(const DepthGrid& grid, const Action& action) {
  for (int row = 0; row < grid.lattice.rows; ++row) {
    for (int column = 0; column < grid.lattice.columns; ++column) {
      if (grid.at(row, column).has_depth()) action(row, column);
    }
  }
}

}  // namespace

void fill_small_holes(DepthGrid& grid) {
  for (int row = 0; row < grid.lattice.rows; ++row) {
    for (int column = 0; column < grid.lattice.columns; ++column) {
      DepthCell& cell = grid.cells[grid.lattice.index(row, column)];
      if (!cell.has_depth()) cell = bridged_cell(grid, row, column);
    }
  }
}

DepthGrid cropped(const DepthGrid& grid) {
  CellRange rows;
  CellRange columns;
  for_each_covered_cell(grid, [&](int row, int column) {
    rows.include(row);
    columns.include(column);
  });
  if (rows.last < 0) return {};
  DepthGrid part{{grid.lattice.cell_m, grid.lattice.first_row + rows.first,
                  grid.lattice.first_column + columns.first, rows.last - rows.first + 1,
                  columns.last - columns.first + 1}};
  part.cells.resize(part.lattice.size());
  for_each_covered_cell(grid, [&](int row, int column) {
    part.cells[part.lattice.index(row - rows.first, column - columns.first)] = grid.at(row, column);
  });
  return part;
}

}  // namespace reckon
