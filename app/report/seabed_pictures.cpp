#include "app/report/seabed_pictures.hpp"

namespace reckon {
namespace {

/// No more than a chart shows, or the browser would drop rows and their gaps.
constexpr int kMostPictureColumns = 720;
constexpr int kMostPictureRows = 520;
constexpr Rgb kBlankColour = {255, 255, 255};
/// Seabeds are gentle, so slopes are lit as if they were steeper.
constexpr double kReliefExaggeration = 2;

struct PixelTally {
  double depth_sum_m = 0;
  std::uint64_t points = 0;
  int covered = 0;
  bool has_gap = false;
};

SeabedPicture blank_picture(const Lattice& lattice) {
  const auto parts = [](int length, int part) { return (length + part - 1) / part; };
  const int cells =
      std::max(parts(lattice.columns, kMostPictureColumns), parts(lattice.rows, kMostPictureRows));
  SeabedPicture picture{parts(lattice.columns, cells), parts(lattice.rows, cells), cells};
  picture.pixels.assign(static_cast<std::size_t>(picture.width) * picture.height, kBlankColour);
  return picture;
}

/// `gaps` may be empty.
std::vector<PixelTally> tally_pixels(const SeabedPicture& picture, const DepthGrid& grid,
                                     const std::vector<bool>& gaps) {
  std::vector<PixelTally> tallies(picture.pixels.size());
  for (int row = 0; row < grid.lattice.rows; ++row) {
    const std::size_t y = picture.height - 1 - row / picture.cells_per_pixel;
    for (int column = 0; column < grid.lattice.columns; ++column) {
      PixelTally& tally = tallies[y * picture.width + column / picture.cells_per_pixel];
      if (const DepthCell cell = grid.at(row, column); cell.has_depth()) {
        tally.depth_sum_m += cell.depth_m;
        tally.points += cell.points;
        ++tally.covered;
      } else if (!gaps.empty() && gaps[grid.lattice.index(row, column)]) {
        tally.has_gap = true;
      }
    }
  }
  return tallies;
}

/// Per pixel, from whichever neighbours have a depth.
double deepening_m(double before_m, double here_m, double after_m) {
  if (std::isnan(before_m)) return std::isnan(after_m) ? 0 : after_m - here_m;
  return std::isnan(after_m) ? here_m - before_m : (after_m - before_m) / 2;
}

/// 1 on level ground, so that it has the colours of the scale. The light stands 45 degrees high.
double relief_brightness(double deepening_east, double deepening_south) {
  const double east = kReliefExaggeration * deepening_east;
  const double south = kReliefExaggeration * deepening_south;
  const double lit = (1 - (east + south) / std::sqrt(2.0)) / std::hypot(east, south, 1.0);
  return 0.5 + 0.5 * std::max(lit, 0.0);
}

}  // namespace

SeabedPicture relief_picture(const DepthGrid& grid, const DepthPalette& palette) {
  SeabedPicture picture = blank_picture(grid.lattice);
  const std::vector<PixelTally> tallies = tally_pixels(picture, grid, {});
  const Lattice layout{.rows = picture.height, .columns = picture.width};
  const auto depth_m = [&](int y, int x) -> double {
    if (!layout.contains(y, x)) return NAN;
    const PixelTally& tally = tallies[layout.index(y, x)];
    return tally.covered > 0 ? tally.depth_sum_m / tally.covered : NAN;
  };
  const double pixel_m = grid.lattice.cell_m * picture.cells_per_pixel;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const double here_m = depth_m(y, x);
      if (std::isnan(here_m)) continue;
      const double brightness =
          relief_brightness(deepening_m(depth_m(y, x - 1), here_m, depth_m(y, x + 1)) / pixel_m,
                            deepening_m(depth_m(y - 1, x), here_m, depth_m(y + 1, x)) / pixel_m);
      Rgb& pixel = picture.pixels[layout.index(y, x)] = palette.colour_at(here_m);
      for (std::uint8_t& value : pixel)
        value = static_cast<std::uint8_t>(std::min(value * brightness, 255.0));
    }
  }
  return picture;
}

SeabedPicture coverage_picture(const GriddedSeabed& seabed) {
  SeabedPicture picture = blank_picture(seabed.grid.lattice);
  const std::vector<PixelTally> tallies = tally_pixels(picture, seabed.grid, seabed.gaps);
  std::ranges::transform(tallies, picture.pixels.begin(), [](const PixelTally& tally) {
    if (tally.has_gap) return kGapColour;
    if (tally.covered == 0) return kBlankColour;
    if (tally.points == 0) return kInterpolatedColour;
    return tally.points / tally.covered >= kWellCoveredPoints ? kWellCoveredColour : kThinlyCoveredColour;
  });
  return picture;
}

}  // namespace reckon
