#include "app/seabed/seabed.hpp"

#include <fmt/format.h>

#include "app/seabed/floor.hpp"
#include "app/seabed/gaps.hpp"
#include "app/seabed/holes.hpp"

namespace reckon {
namespace {

constexpr double kNotableOffSurfaceShare = 0.1;
constexpr double kNotableRoofedShare = 0.02;

void measure_seabed(GriddedSeabed& seabed) {
  const double cell_m2 = seabed.grid.lattice.cell_m * seabed.grid.lattice.cell_m;
  std::uint64_t on_surface = 0;
  seabed.least_depth_m = INFINITY;
  seabed.greatest_depth_m = -INFINITY;
  for (const DepthCell& cell : seabed.grid.cells) {
    if (!cell.has_depth()) continue;
    on_surface += cell.points;
    seabed.covered_m2 += cell_m2;
    if (cell.points == 0) seabed.interpolated_m2 += cell_m2;
    seabed.least_depth_m = std::min<double>(seabed.least_depth_m, cell.depth_m);
    seabed.greatest_depth_m = std::max<double>(seabed.greatest_depth_m, cell.depth_m);
  }
  seabed.gap_m2 = cell_m2 * static_cast<double>(std::count(seabed.gaps.begin(), seabed.gaps.end(), true));
  seabed.off_surface_share = 1 - static_cast<double>(on_surface) / static_cast<double>(seabed.points);
}

/// Of the track's points in covered cells, the share that lie beneath the surface.
double roofed_share(const DepthGrid& grid, const std::vector<SeabedPoint>& track) {
  double covered = 0;
  double roofed = 0;
  for (const SeabedPoint& place : track) {
    const auto at = grid.lattice.index_at(place.north_m, place.east_m);
    if (!at || !grid.cells[*at].has_depth()) continue;
    covered += 1;
    if (place.depth_m > grid.cells[*at].depth_m + grid.tolerance_m()) roofed += 1;
  }
  return roofed / std::max(covered, 1.0);
}

std::vector<std::string> cautions_about(const GriddedSeabed& seabed, const GriddingPlan& plan) {
  std::vector<std::string> cautions;
  if (!plan.frame.has_scale) cautions.emplace_back("Lengths are in the camera's own unit, not in metres.");
  if (!plan.frame.is_level)
    cautions.emplace_back("No sensor tells which way is down, so the surface may be tilted.");
  if (!plan.frame.has_depth) cautions.emplace_back("Depths count from the first pose, not from the surface.");
  if (plan.frame.origin_deg && !plan.frame.has_position)
    cautions.emplace_back("No start or fix places the map: the first pose is taken to be at the origin.");
  if (plan.frame.origin_deg && !plan.frame.has_heading)
    cautions.emplace_back("No sensor tells north, so the map may be turned by any angle.");
  if (plan.is_a_piece) cautions.emplace_back("The track is broken, and this is only its largest piece.");
  if (plan.cell_m > 0 && seabed.grid.lattice.cell_m > plan.cell_m) {
    cautions.push_back(fmt::format("Cells of {:g} m would be too many, so they are {:g} m.", plan.cell_m,
                                   seabed.grid.lattice.cell_m));
  }
  if (seabed.off_surface_share > kNotableOffSurfaceShare) {
    cautions.push_back(fmt::format(
        "{:.0f} % of the points are off this surface. It cannot show walls or roofs; map.ply has them.",
        100 * seabed.off_surface_share));
  }
  if (const double share = roofed_share(seabed.grid, plan.track); share > kNotableRoofedShare) {
    cautions.push_back(
        fmt::format("Along {:.0f} % of the mapped track the surface lies above the vehicle: there it is a "
                    "roof, not the floor.",
                    100 * share));
  }
  return cautions;
}

}  // namespace

std::optional<GriddedSeabed> build_seabed(const PointStream& points, const GriddingPlan& plan) {
  const CloudExtent extent = extent_without_strays(points);
  if (extent.points == 0) return std::nullopt;
  GriddedSeabed seabed{.grid = cropped(find_floor(points, take_census(points, extent, plan.cell_m))),
                       .frame = plan.frame,
                       .track = plan.track,
                       .points = extent.points};
  if (seabed.grid.cells.empty()) return std::nullopt;
  fill_small_holes(seabed.grid);
  seabed.gaps = find_gaps(seabed.grid);
  measure_seabed(seabed);
  seabed.cautions = cautions_about(seabed, plan);
  return seabed;
}

}  // namespace reckon
