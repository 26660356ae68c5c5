#include "app/report/map_charts.hpp"

#include <algorithm>

#include "app/report/plot.hpp"

namespace reckon {
namespace {

/// The share of the points, at each end of an axis, that may lie off the chart.
constexpr double kStrayPointShare = 0.005;

Interval map_extent(const DiveHistory& history, int axis) {
  Interval range;
  for (const TrackPoint& point : history.smoothed.points()) range.include(point.position_m[axis]);
  for (const PointSample* cloud : {&history.camera_points, &history.sonar_points}) {
    std::vector<double> values;
    for (const Vec3& point : cloud->points()) values.push_back(point[axis]);
    if (values.empty()) continue;
    std::sort(values.begin(), values.end());
    const auto strays = static_cast<std::size_t>(kStrayPointShare * static_cast<double>(values.size()));
    range.include(values[strays]);
    range.include(values[values.size() - 1 - strays]);
  }
  return range.padded(1);
}

std::string map_view(const DiveHistory& history, int across, int up, std::string_view title) {
  constexpr std::array<const char*, 3> kLabels = {"north (m)", "east (m)", "depth (m)"};
  const Interval x = map_extent(history, across);
  const Interval y = map_extent(history, up);
  const double height_px = std::clamp(900 * y.span() / x.span(), 160.0, up == 2 ? 400.0 : 600.0);
  Plot plot = Plot::to_scale({x, kLabels.at(across)}, {y, kLabels.at(up)}, std::round(height_px));
  if (up == 2) plot.flip_y();
  const auto draw = [&](const PointSample& cloud, std::string_view style) {
    std::vector<PlotPoint> dots;
    for (const Vec3& point : cloud.points()) dots.push_back({point[across], point[up]});
    plot.dots(dots, style);
  };
  draw(history.camera_points, "seen");
  draw(history.sonar_points, "heard");
  std::vector<PlotPoint> track;
  for (const TrackPoint& point : history.smoothed.points())
    track.push_back({point.position_m[across], point.position_m[up]});
  plot.line(track, "smoothed");
  if (!track.empty()) plot.marker(track.front(), "start");
  return plot.svg(title);
}

}  // namespace

std::string map_charts(const DiveHistory& history) {
  if (history.camera_points.points().empty() && history.sonar_points.points().empty()) return {};
  const int longer = map_extent(history, 0).span() > map_extent(history, 1).span() ? 0 : 1;
  return map_view(history, 1, 0, "The map from above") +
         map_view(history, longer, 2, "The map from the side");
}

std::string feature_chart(const DiveHistory& history, bool is_stereo) {
  const std::vector<HistoryBin>& bins = history.feature_bins();
  if (bins.empty()) return {};
  std::array<std::vector<PlotPoint>, 3> lines;
  Interval range{0, 10};
  for (std::size_t k = 0; k < bins.size(); ++k) {
    for (std::size_t line = 0; line < lines.size(); ++line) {
      lines.at(line).push_back({history.bin_s() * (static_cast<double>(k) + 0.5), bins[k].least.at(line)});
      range.include(1.1 * bins[k].least.at(line));
    }
  }
  const double end_s = history.bin_s() * static_cast<double>(history.pose_bins().size());
  Plot plot({{0, end_s}, "time since the start (s)"}, {range, "features"}, 170);
  plot.line(lines[0], "reference");
  if (is_stereo) plot.line(lines[2], "matched");
  plot.line(lines[1], "live");
  return plot.svg("Tracked features");
}

}  // namespace reckon
