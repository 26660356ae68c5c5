#pragma once

#include "app/seabed/depth_palette.hpp"
#include "app/seabed/seabed.hpp"

namespace reckon {

/// From above, with north at the top. Its south-west corner is that of the grid.
struct SeabedPicture {
  int width = 0;
  int height = 0;
  /// A pixel's side: several cells where the grid is finer than the page.
  int cells_per_pixel = 1;
  std::vector<Rgb> pixels;
};

inline constexpr Rgb kGapColour = {213, 65, 14};
inline constexpr Rgb kInterpolatedColour = {240, 228, 140};
inline constexpr Rgb kThinlyCoveredColour = {190, 226, 212};
inline constexpr Rgb kWellCoveredColour = {110, 185, 162};
inline constexpr std::uint32_t kWellCoveredPoints = 3;

/// Coloured by depth and lit from the north-west.
[[nodiscard]] SeabedPicture relief_picture(const DepthGrid& grid, const DepthPalette& palette);
/// A pixel with any gap in it shows the gap, so that none is lost to the page's resolution.
[[nodiscard]] SeabedPicture coverage_picture(const GriddedSeabed& seabed);

}  // namespace reckon
