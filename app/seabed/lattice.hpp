#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

namespace reckon {

/// A rectangle of square cells whose edges lie on multiples of their size, so that the grids of two dives
/// line up. Rows run from south to north, and columns from west to east.
struct Lattice {
  double cell_m = 1;
  /// Of the south-west cell, counted from the world's origin.
  std::int64_t first_row = 0;
  std::int64_t first_column = 0;
  int rows = 0;
  int columns = 0;

  [[nodiscard]] std::size_t size() const { return index(rows, 0); }
  [[nodiscard]] std::size_t index(int row, int column) const {
    return static_cast<std::size_t>(row) * columns + column;
  }
  [[nodiscard]] bool contains(int row, int column) const {
    return row >= 0 && row < rows && column >= 0 && column < columns;
  }
  [[nodiscard]] std::optional<std::size_t> index_at(double north, double east) const {
    const double row = std::floor(north / cell_m) - static_cast<double>(first_row);
    const double column = std::floor(east / cell_m) - static_cast<double>(first_column);
    if (row < 0 || row >= rows || column < 0 || column >= columns) return std::nullopt;
    return index(static_cast<int>(row), static_cast<int>(column));
  }
  // A whole number gives a cell's southern or western edge.
  [[nodiscard]] double north_m(double row) const { return (static_cast<double>(first_row) + row) * cell_m; }
  [[nodiscard]] double east_m(double column) const {
    return (static_cast<double>(first_column) + column) * cell_m;
  }
};

}  // namespace reckon
