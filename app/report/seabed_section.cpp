#include "app/report/seabed_section.hpp"

#include <fmt/format.h>

#include "app/report/data_uri.hpp"
#include "app/report/plot.hpp"
#include "app/report/seabed_pictures.hpp"
#include "recording/mcap/images.hpp"

namespace reckon {
namespace {

std::string png_uri(const SeabedPicture& picture) {
  std::vector<std::uint8_t> bgr;
  for (const Rgb& pixel : picture.pixels) {
    for (const int channel : {2, 1, 0}) bgr.push_back(pixel[channel]);
  }
  return data_uri("image/png", mcap::png_of({PixelFormat::bgr8, picture.width, picture.height, bgr}));
}

/// It frames the seabed, not the track, whose way there may be far longer.
std::string seabed_chart(const SeabedPicture& picture, const GriddedSeabed& seabed, std::string_view title) {
  const Lattice& lattice = seabed.grid.lattice;
  std::vector<PlotPoint> track(seabed.track.size());
  std::ranges::transform(seabed.track, track.begin(), [](const SeabedPoint& place) {
    return PlotPoint{place.east_m, place.north_m};
  });
  const Interval east{lattice.east_m(0), lattice.east_m(picture.width * picture.cells_per_pixel)};
  const Interval north{lattice.north_m(0), lattice.north_m(picture.height * picture.cells_per_pixel)};
  const double height_px = std::round(std::clamp(860 * north.span() / east.span(), 160.0, 600.0));
  Plot plot = Plot::to_scale({east.padded(0), "east (m)"}, {north.padded(0), "north (m)"}, height_px);
  plot.picture(png_uri(picture), east, north);
  plot.line(track, "halo");
  plot.line(track, "over");
  if (!track.empty()) plot.marker(track.front(), "start");
  return plot.svg(title);
}

std::string depth_scale(const DepthPalette& palette) {
  SeabedPicture ramp{128, 1};
  for (int x = 0; x < ramp.width; ++x) {
    ramp.pixels.push_back(
        palette.colour_at(std::lerp(palette.shallow_m, palette.deep_m, (x + 0.5) / ramp.width)));
  }
  Plot plot({{palette.shallow_m, palette.deep_m}, "depth (m)"}, {{0, 1}, ""}, 14);
  plot.picture(png_uri(ramp));
  return plot.svg("The scale of depths");
}

std::string colour_key(const Rgb& colour, std::string_view meaning) {
  return fmt::format("<i style='background: rgb({}, {}, {})'></i>{}", colour[0], colour[1], colour[2],
                     meaning);
}

std::string area_words(double area_m2) {
  return fmt::format("{:.{}f} m²", area_m2, area_m2 >= 100 ? 0 : area_m2 >= 1 ? 1 : 2);
}

std::string coverage_caption(const GriddedSeabed& seabed) {
  return fmt::format(
      "<p>{} are covered, of which {} are interpolated. Gaps between covered ground come to {}, or {:.0f} % "
      "of "
      "the two together.<br>{}{}{}{}</p>\n",
      area_words(seabed.covered_m2), area_words(seabed.interpolated_m2), area_words(seabed.gap_m2),
      100 * seabed.gap_m2 / (seabed.gap_m2 + seabed.covered_m2),
      colour_key(kWellCoveredColour, fmt::format("{} or more points in a cell", kWellCoveredPoints)),
      colour_key(kThinlyCoveredColour, "fewer"), colour_key(kInterpolatedColour, "interpolated"),
      colour_key(kGapColour, "gap"));
}

}  // namespace

std::string seabed_section(const GriddedSeabed& seabed) {
  const Lattice& lattice = seabed.grid.lattice;
  const DepthPalette palette(seabed.grid);
  std::string html = fmt::format(
      "<h2>Seabed</h2>\n<p><i class='over'></i>smoothed track. Depths from {:.2f} to {:.2f} m in cells of "
      "{:g} m, "
      "lit from the north-west. {:.1f} % of the points are off this surface. It is in mesh.ply and in "
      "depth.tif, "
      "which is {}.</p>\n",
      seabed.least_depth_m, seabed.greatest_depth_m, lattice.cell_m, 100 * seabed.off_surface_share,
      seabed.frame.origin_deg ? "georeferenced" : "not placed on the Earth");
  std::string cautions;
  for (const std::string& caution : seabed.cautions) cautions += "<li>" + escape_html(caution) + "</li>";
  if (!cautions.empty()) html += "<ul class='warnings'>" + cautions + "</ul>\n";
  return html + seabed_chart(relief_picture(seabed.grid, palette), seabed, "The seabed in relief") +
         depth_scale(palette) + "<h3>Coverage</h3>\n" + coverage_caption(seabed) +
         seabed_chart(coverage_picture(seabed), seabed, "Coverage of the seabed");
}

}  // namespace reckon
