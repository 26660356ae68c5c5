#include "app/seabed/seabed_files.hpp"

#include <nlohmann/json.hpp>

#include "app/seabed/mesh.hpp"
#include "recording/geotiff.hpp"

namespace reckon {
namespace {

void write_depth_map(const std::filesystem::path& file, const GriddedSeabed& seabed) {
  const Lattice& lattice = seabed.grid.lattice;
  const GeoRaster raster{.width = lattice.columns,
                         .height = lattice.rows,
                         .pixel_m = lattice.cell_m,
                         .north_m = lattice.north_m(lattice.rows),
                         .west_m = lattice.east_m(0),
                         .origin_deg = seabed.frame.origin_deg,
                         .band_names = {seabed.frame.has_scale ? "depth_m" : "depth_unscaled", "points"}};
  write_geotiff(file, raster, [&](int row, std::span<float> values) {
    auto value = values.begin();
    for (int column = 0; column < lattice.columns; ++column) {
      const DepthCell cell = seabed.grid.at(lattice.rows - 1 - row, column);
      *value++ = cell.depth_m;
      *value++ = cell.has_depth() ? static_cast<float>(cell.points) : NAN;
    }
  });
}

}  // namespace

void write_seabed_files(const std::filesystem::path& folder, const std::optional<GriddedSeabed>& seabed) {
  const std::filesystem::path depth_map = folder / "depth.tif";
  const std::filesystem::path mesh = folder / "mesh.ply";
  if (seabed) {
    write_depth_map(depth_map, *seabed);
    write_mesh(mesh, seabed->grid);
  } else {
    std::filesystem::remove(depth_map);
    std::filesystem::remove(mesh);
  }
}

nlohmann::ordered_json seabed_json(const GriddedSeabed& seabed) {
  const Lattice& lattice = seabed.grid.lattice;
  return {{"cell_m", lattice.cell_m},
          {"rows", lattice.rows},
          {"columns", lattice.columns},
          {"georeferenced", seabed.frame.origin_deg.has_value()},
          {"points", seabed.points},
          {"off_surface_share", seabed.off_surface_share},
          {"covered_m2", seabed.covered_m2},
          {"interpolated_m2", seabed.interpolated_m2},
          {"gap_m2", seabed.gap_m2},
          {"least_depth_m", seabed.least_depth_m},
          {"greatest_depth_m", seabed.greatest_depth_m},
          {"cautions", seabed.cautions}};
}

}  // namespace reckon
