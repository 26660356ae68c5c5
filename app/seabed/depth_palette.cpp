#include "app/seabed/depth_palette.hpp"

namespace reckon {
namespace {

constexpr std::array<Rgb, 5> kDepthStops = {
    {{250, 244, 190}, {160, 215, 165}, {70, 175, 190}, {50, 115, 180}, {50, 60, 135}}};
constexpr std::size_t kCellsPerClippedCell = 200;
/// Less would paint the noise of a flat seabed as relief.
constexpr double kLeastPaletteSpanM = 0.2;

}  // namespace

DepthPalette::DepthPalette(const DepthGrid& grid) {
  std::vector<float> depths_m;
  for (const DepthCell& cell : grid.cells) {
    if (cell.has_depth()) depths_m.push_back(cell.depth_m);
  }
  const auto ranked = [&depths_m](std::size_t rank) -> double {
    std::ranges::nth_element(depths_m, depths_m.begin() + static_cast<std::ptrdiff_t>(rank));
    return depths_m[rank];
  };
  const std::size_t clipped = depths_m.size() / kCellsPerClippedCell;
  shallow_m = ranked(clipped);
  deep_m = ranked(depths_m.size() - 1 - clipped);
  const double widening_m = std::max(kLeastPaletteSpanM - (deep_m - shallow_m), 0.0) / 2;
  shallow_m -= widening_m;
  deep_m += widening_m;
}

Rgb DepthPalette::colour_at(double depth_m) const {
  const double place =
      std::clamp((depth_m - shallow_m) / (deep_m - shallow_m), 0.0, 1.0) * (kDepthStops.size() - 1);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), kDepthStops.size() - 2);
  const double share = place - static_cast<double>(stop);
  Rgb colour{};
  for (std::size_t k = 0; k < colour.size(); ++k) {
    colour[k] = static_cast<std::uint8_t>(
        std::lround((1 - share) * kDepthStops[stop][k] + share * kDepthStops[stop + 1][k]));
  }
  return colour;
}

}  // namespace reckon
