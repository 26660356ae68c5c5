#include "app/seabed/mesh.hpp"

#include <fmt/format.h>

#include "app/seabed/depth_palette.hpp"
#include "common/bytes.hpp"
#include "recording/output_file.hpp"

namespace reckon {
namespace {

/// Indices of cells, anticlockwise from above.
using CellTriangle = std::array<std::size_t, 3>;

constexpr Rgb kUnseenColour = {128, 128, 128};

void for_each_triangle(const DepthGrid& grid, const std::function<void(const CellTriangle&)>& take) {
  const Lattice& lattice = grid.lattice;
  const auto is_whole = [&grid](const CellTriangle& corners) {
    const auto joins = [&](int a, int b) {
      return grid.joins(grid.cells[corners[a]], grid.cells[corners[b]]);
    };
    return joins(0, 1) && joins(1, 2) && joins(2, 0);
  };
  for (int row = 0; row + 1 < lattice.rows; ++row) {
    for (int column = 0; column + 1 < lattice.columns; ++column) {
      const std::size_t south_west = lattice.index(row, column);
      const std::size_t north_west = lattice.index(row + 1, column);
      const std::size_t south_east = south_west + 1;
      const std::size_t north_east = north_west + 1;
      using Halves = std::array<CellTriangle, 2>;
      Halves halves = {{{south_west, south_east, north_east}, {south_west, north_east, north_west}}};
      if (!grid.joins(grid.cells[south_west], grid.cells[north_east]))
        halves = {{{south_west, south_east, north_west}, {south_east, north_east, north_west}}};
      for (const CellTriangle& half : halves) {
        if (is_whole(half)) take(half);
      }
    }
  }
}

void write_mesh_vertices(OutputFile& out, const DepthGrid& grid) {
  const Lattice& lattice = grid.lattice;
  const bool was_seen = std::ranges::any_of(grid.cells, &DepthCell::has_colour);
  const DepthPalette palette(grid);
  for (int row = 0; row < lattice.rows; ++row) {
    for (int column = 0; column < lattice.columns; ++column) {
      const DepthCell cell = grid.at(row, column);
      if (!cell.has_depth()) continue;
      std::array<std::uint8_t, 15> vertex{};
      store(vertex, 0, static_cast<float>(lattice.north_m(row + 0.5)));
      store(vertex, 4, static_cast<float>(lattice.east_m(column + 0.5)));
      store(vertex, 8, cell.depth_m);
      const Rgb otherwise = was_seen ? kUnseenColour : palette.colour_at(cell.depth_m);
      std::ranges::copy(cell.has_colour ? cell.colour : otherwise, &vertex[12]);
      out.write(text_of(vertex));
    }
  }
}

}  // namespace

void write_mesh(const std::filesystem::path& file, const DepthGrid& grid) {
  std::vector<std::int32_t> vertex_of(grid.cells.size());
  std::int32_t vertices = 0;
  for (std::size_t cell = 0; cell < grid.cells.size(); ++cell) {
    if (grid.cells[cell].has_depth()) vertex_of[cell] = vertices++;
  }
  std::size_t triangles = 0;
  for_each_triangle(grid, [&triangles](const CellTriangle&) { ++triangles; });

  OutputFile out(file);
  out.write(
      fmt::format("ply\nformat binary_little_endian 1.0\ncomment reckon mesh version 1\n"
                  "comment x north, y east, z down, in metres\n"
                  "element vertex {}\nproperty float x\nproperty float y\nproperty float z\n"
                  "property uchar red\nproperty uchar green\nproperty uchar blue\n"
                  "element face {}\nproperty list uchar int vertex_indices\nend_header\n",
                  vertices, triangles));
  write_mesh_vertices(out, grid);
  for_each_triangle(grid, [&](const CellTriangle& corners) {
    std::array<std::uint8_t, 13> face{3};
    for (std::size_t k = 0; k < corners.size(); ++k) store(face, 1 + 4 * k, vertex_of[corners[k]]);
    out.write(text_of(face));
  });
  out.commit();
}

}  // namespace reckon
