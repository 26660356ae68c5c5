#include "app/report/waterfall_charts.hpp"

#include <fmt/format.h>

#include "app/report/data_uri.hpp"
#include "app/report/plot.hpp"
#include "recording/mcap/images.hpp"

namespace reckon {
namespace {

constexpr int kWaterfallQuality = 75;

std::string jpeg_uri(const std::vector<std::uint8_t>& greys, std::size_t width) {
  mcap::JpegEncoder encoder(kWaterfallQuality);
  const Bytes jpeg = encoder.encode(
      {PixelFormat::grey8, static_cast<int>(width), static_cast<int>(greys.size() / width), greys});
  return data_uri("image/jpeg", jpeg);
}

}  // namespace

std::string waterfall_chart(const Waterfall& waterfall) {
  if (waterfall.reach_m() == 0) return {};
  const std::vector<std::uint8_t> greys = waterfall.greys();
  const std::size_t rows = greys.size() / Waterfall::kColumns;
  Plot plot({{-waterfall.reach_m(), waterfall.reach_m()}, "ground range to starboard (m)"},
            {{static_cast<double>(rows * waterfall.pings_per_row()), 0}, "ping"},
            std::max(static_cast<double>(rows), 400.0));
  plot.picture(jpeg_uri(greys, Waterfall::kColumns));
  for (const Detection& found : waterfall.detections()) {
    plot.outline(found.side == Side::port ? Interval{-found.far_m, -found.near_m}
                                          : Interval{found.near_m, found.far_m},
                 {static_cast<double>(found.first_ping), static_cast<double>(found.last_ping + 1)},
                 found.sighting ? "sighted" : "detected");
  }
  return plot.svg("Side-scan waterfall");
}

std::string close_up_gallery(const Waterfall& waterfall, TimeNs first_ns) {
  std::string figures;
  for (const Waterfall::CloseUp& close_up : waterfall.close_ups()) {
    const Detection& found = close_up.detection;
    figures += fmt::format(
        "<figure><img alt='Highlight and shadow' src='{}'><figcaption><i class='{}'></i>{:.0f} s, {:.0f} m "
        "{}<br>"
        "{:.1f} m long, {:.1f} m high</figcaption></figure>\n",
        jpeg_uri(close_up.greys, close_up.width), found.sighting ? "sighted" : "detected",
        to_seconds(found.time_ns - first_ns), found.near_m, found.side == Side::port ? "port" : "stbd",
        found.length_m, found.height_m);
  }
  if (figures.empty()) return {};
  return "<p>The most salient objects, with range rising to the right:</p>\n<div class='objects'>" + figures +
         "</div>\n";
}

}  // namespace reckon
