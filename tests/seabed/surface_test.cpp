#include <complex>

#include "seabed/clouds.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

double worst_depth_error_m(const GriddedSeabed& seabed, const DepthField& depth_m) {
  const Lattice& lattice = seabed.grid.lattice;
  double worst_m = 0;
  for (int row = 0; row < lattice.rows; ++row) {
    for (int column = 0; column < lattice.columns; ++column) {
      const double true_m = depth_m(lattice.north_m(row + 0.5), lattice.east_m(column + 0.5));
      worst_m = std::fmax(worst_m, std::abs(seabed.grid.at(row, column).depth_m - true_m));
    }
  }
  return worst_m;
}

DepthCell cell_under(const GriddedSeabed& seabed, double north_m, double east_m) {
  const auto at = seabed.grid.lattice.index_at(north_m, east_m);
  return at ? seabed.grid.cells[*at] : DepthCell();
}

std::string cautions_of(const GriddedSeabed& seabed) {
  std::string text;
  for (const std::string& caution : seabed.cautions) text += caution;
  return text;
}

}  // namespace

TEST_CASE("the seabed's cells follow the spacing of the points") {
  for (const auto& [side_m, cell_m] : {std::pair(2.5, 1.0 / 32), {10, 0.125}, {160, 2}}) {
    const GriddedSeabed seabed = seabed_of(strewn([](double, double) { return 20; }, 40'000, side_m));
    CHECK(seabed.grid.lattice.cell_m == cell_m);
    CHECK(seabed.covered_m2 == doctest::Approx(side_m * side_m).epsilon(0.01));
    CHECK(seabed.cautions.empty());
  }
  SeabedCloud sweeps = strewn(sloping_depth_m);
  for (SeabedPoint& point : sweeps) point.north_m = std::floor(point.north_m * 2) / 2;
  CHECK(seabed_of(sweeps).grid.lattice.cell_m == 0.5);
  const SeabedCloud hovering = strewn(sloping_depth_m, 100'000, 0.1);
  CHECK(seabed_of(both_clouds(strewn(sloping_depth_m), hovering)).grid.lattice.cell_m == 0.125);
}

TEST_CASE("outliers and far strays leave the seabed as it is") {
  SeabedCloud cloud = strewn(sloping_depth_m);
  std::mt19937 random(1);
  std::uniform_real_distribution<double> off_m(0.5, 15);
  for (std::size_t k = 0; k < cloud.size(); k += 20)
    cloud[k].depth_m += (k % 40 == 0 ? 1 : -1) * off_m(random);
  const GriddedSeabed seabed = seabed_of(both_clouds(cloud, {{9e8, 0, 20}, {-300, 700, 20}, {5, 5, 9e8}}));
  CHECK(seabed.grid.lattice.cell_m == 0.125);
  CHECK(seabed.grid.lattice.size() == 80 * 80);
  CHECK(worst_depth_error_m(seabed, sloping_depth_m) < 0.06);
  CHECK(seabed.off_surface_share == doctest::Approx(0.05).epsilon(0.005));
}

TEST_CASE("a small rock stays in the seabed") {
  const auto ground = [](double north_m, double east_m) {
    return std::abs(north_m - 5) < 0.25 && std::abs(east_m - 5) < 0.25 ? 19 : 20;
  };
  const GriddedSeabed seabed = seabed_of(strewn(ground), {.cell_m = 0.25});
  CHECK(worst_depth_error_m(seabed, ground) < 0.02);
  CHECK(seabed.least_depth_m < 19.01);
}

TEST_CASE("a missed strip is a gap in the seabed and a pinhole is filled") {
  const auto ground = [](double north_m, double east_m) {
    const bool is_missed = (east_m > 4 && east_m < 5) || (north_m > 8 && east_m > 8) ||
                           (north_m > 2 && north_m < 2.5 && east_m > 2 && east_m < 2.5);
    return is_missed ? NAN : sloping_depth_m(north_m, east_m);
  };
  const GriddedSeabed seabed = seabed_of(strewn(ground), {.cell_m = 0.25});
  CHECK(!cell_under(seabed, 5, 4.1).has_depth());
  CHECK(seabed.gap_m2 > 7);
  CHECK(seabed.gap_m2 <= 10);  // The corner lies outside the survey, and so is no gap.
  CHECK(cell_under(seabed, 2.1, 2.1).has_depth());
  CHECK(cell_under(seabed, 2.1, 2.1).points == 0);
  CHECK(seabed.interpolated_m2 == (4 + 3) * 0.25 * 0.25);  // Diagonals bridge the inside of that corner.
  CHECK(worst_depth_error_m(seabed, sloping_depth_m) < 0.06);
}

TEST_CASE("gaps lie between survey lines at any heading but not between a sonar's lone sweeps") {
  for (const double heading_rad : {0.0, 0.4, 0.8, 2.0}) {
    CAPTURE(heading_rad);
    const auto gap_m2 = [heading_rad](const std::function<bool(double, double)>& is_seen) {
      const auto ground = [&](double north_m, double east_m) {
        const std::complex place_m = std::complex(north_m - 10, east_m - 10) * std::polar(1.0, -heading_rad);
        return std::abs(place_m.real()) < 6 && is_seen(place_m.real(), std::abs(place_m.imag())) ? 20 : NAN;
      };
      return seabed_of(strewn(ground, 40'000, 20), {.cell_m = 0.25}).gap_m2;
    };
    for (const double swath_m : {0.75, 3.0}) {
      const double found_m2 =
          gap_m2([&](double, double aside_m) { return aside_m > 1 && aside_m < 1 + swath_m; });
      CHECK(found_m2 > 15);  // Of 24, less its open ends and the cells at its sides.
      CHECK(found_m2 <= 24);
    }
    CHECK(gap_m2([](double along_m, double aside_m) {
            return aside_m < 4 || (aside_m < 7 && std::fmod(along_m + 7, 2) < 0.1);
          }) < 0.5);
  }
}

TEST_CASE("too few points make no seabed") {
  CHECK(!seabed_if_any({}));
  CHECK(!seabed_if_any({{1, 2, 3}}));
  CHECK(!seabed_if_any(SeabedCloud(1000, {1, 2, 3})));
  CHECK(!seabed_if_any({{-9e8, -9e8, 3}, {9e8, 9e8, 3}}));
  CHECK(!seabed_if_any(strewn(sloping_depth_m, 100), {.cell_m = 0.02}));
}

TEST_CASE("the seabed's grid is bounded however far apart its sites are") {
  const SeabedCloud sites =
      both_clouds(strewn(sloping_depth_m, 5000, 100), strewn(sloping_depth_m, 5000, 100, {9000, -9000}));
  const GriddedSeabed seabed = seabed_of(sites, {.cell_m = 1e-300});
  CHECK(seabed.grid.cells.size() <= 2048 * 2048);
  CHECK(cell_under(seabed, 50, 50).has_depth());
  CHECK(cell_under(seabed, 9050, -8950).has_depth());
  CHECK(seabed.gap_m2 < 0.1 * seabed.covered_m2);
  check_contains(cautions_of(seabed), "would be too many");
}

TEST_CASE("under a roof the seabed is the floor and a roof alone is said to be one") {
  const SeabedCloud roof = strewn([](double, double) { return 15; }, 50'000);
  const GriddingPlan plan{.cell_m = 0.25, .track = {{2, 2, 17}, {8, 8, 17}}};
  const GriddedSeabed cave = seabed_of(both_clouds(roof, strewn(sloping_depth_m)), plan);
  CHECK(worst_depth_error_m(cave, sloping_depth_m) < 0.06);
  check_contains(cautions_of(cave), "56 % of the points are off this surface");
  CHECK(cave.cautions.size() == 1);
  check_contains(cautions_of(seabed_of(roof, plan)), "it is a roof");

  const auto between_sweeps = [](double north_m, double east_m) {
    return north_m > 5 && north_m < 5.25 ? NAN : sloping_depth_m(north_m, east_m);
  };
  CHECK(worst_depth_error_m(seabed_of(both_clouds(roof, strewn(between_sweeps)), plan), sloping_depth_m) <
        0.06);
}

TEST_CASE("the seabed tells what is unknown of its frame") {
  const SeabedCloud cloud = strewn(sloping_depth_m, 1000);
  const auto cautions = [&cloud](const SeabedFrame& frame) {
    return cautions_of(seabed_of(cloud, {0, frame}));
  };
  CHECK(cautions({.has_position = false, .has_heading = false}).empty());
  check_contains(cautions({.origin_deg = {{1, 2}}, .has_position = false}), "at the origin");
  check_contains(cautions({.origin_deg = {{1, 2}}, .has_heading = false}), "may be turned");
  check_contains(cautions({.has_scale = false}), "not in metres");
  check_contains(cautions({.is_level = false}), "may be tilted");
  check_contains(cautions({.has_depth = false}), "from the first pose");
  check_contains(cautions_of(seabed_of(cloud, {.is_a_piece = true})), "largest piece");
}

}  // namespace reckon::test
