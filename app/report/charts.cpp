#include "app/report/charts.hpp"

#include <algorithm>
#include <utility>

#include "app/report/plot.hpp"

namespace reckon {
namespace {

using Points = std::vector<PlotPoint>;
using Track = std::vector<TrackPoint>;

constexpr std::size_t kEllipseCount = 24;

Plot::Axis time_axis(const DiveHistory& history) {
  return {{0, history.bin_s() * static_cast<double>(history.pose_bins().size())}, "time since the start (s)"};
}

Points over_time(const DiveHistory& history, const Track& track,
                 const std::function<double(const TrackPoint&)>& value) {
  Points points;
  for (const TrackPoint& point : track)
    points.push_back({to_seconds(point.time_ns - history.first_ns()), value(point)});
  return points;
}

Points from_above(const Track& track) {
  Points points;
  for (const TrackPoint& point : track) points.push_back({point.position_m.y(), point.position_m.x()});
  return points;
}

Interval range_of(std::initializer_list<const Points*> lines, double PlotPoint::*coordinate) {
  Interval range;
  for (const Points* line : lines) {
    for (const PlotPoint& point : *line) range.include(point.*coordinate);
  }
  return range;
}

Points band_between(Points upper, const Points& lower) {
  upper.insert(upper.end(), lower.rbegin(), lower.rend());
  return upper;
}

/// The horizontal distance from each of the reference's points to the live track at that time.
Points horizontal_error(const DiveHistory& history, const Track& live) {
  return over_time(history, history.reference.points(), [&live](const TrackPoint& truth) -> double {
    const auto after = std::ranges::upper_bound(live, truth.time_ns, {}, &TrackPoint::time_ns);
    if (after == live.begin() || after == live.end()) return NAN;
    const auto before = after - 1;
    const double share =
        to_seconds(truth.time_ns - before->time_ns) / to_seconds(after->time_ns - before->time_ns);
    return ((1 - share) * before->position_m + share * after->position_m - truth.position_m).head<2>().norm();
  });
}

/// Draws the bins that hold an outcome, joining those that lie no further apart than the sensor's own pace.
void draw_runs(Plot& plot, const std::vector<HistoryBin>& bins, double bin_s, double bridged_s,
               Outcome outcome, Interval rows) {
  constexpr std::array<std::string_view, 3> kStyles = {"used", "rejected", "dropped"};
  Interval run;
  const auto close_run = [&] {
    if (run.low <= run.high)
      plot.box(std::exchange(run, {}), rows, kStyles.at(static_cast<std::size_t>(outcome)));
  };
  for (std::size_t k = 0; k < bins.size(); ++k) {
    const double from_s = bin_s * static_cast<double>(k);
    if (bins[k].count(outcome) > 0) {
      if (from_s > run.high + bridged_s) close_run();
      run.include(from_s);
      run.include(from_s + bin_s);
    } else if (bins[k].counts != HistoryBin().counts) {
      close_run();
    }
  }
  close_run();
}

std::array<std::string_view, 3> innovation_labels(SensorType type) {
  if (type == SensorType::ahrs) return {"tilt N (rad)", "tilt E (rad)", "heading (rad)"};
  if (type == SensorType::dvl) return {"x (m/s)", "y (m/s)", "z (m/s)"};
  if (type == SensorType::depth) return {"depth (m)"};
  if (sights_landmarks(type)) return {"range (m)", "bearing (rad)", "elevation (rad)"};
  return {"north (m)", "east (m)"};
}

std::string innovation_chart(const DiveHistory& history, const std::vector<HistoryBin>& bins,
                             std::size_t axis, std::string_view label) {
  std::vector<double> sigmas;
  for (const HistoryBin& bin : bins) {
    if (!std::isnan(bin.sigma.at(axis))) sigmas.push_back(bin.sigma.at(axis));
  }
  if (sigmas.empty()) return {};
  std::ranges::sort(sigmas);
  const double limit = 8 * sigmas[sigmas.size() / 2];
  Plot plot(time_axis(history), {{-limit, limit}, std::string(label)}, 110);
  for (const bool is_band : {true, false}) {
    for (std::size_t k = 0; k < bins.size(); ++k) {
      const HistoryBin& bin = bins[k];
      if (std::isnan(bin.sigma.at(axis))) continue;
      const Interval span{history.bin_s() * static_cast<double>(k),
                          history.bin_s() * static_cast<double>(k + 1)};
      if (is_band) {
        plot.box(span, {-3 * bin.sigma.at(axis), 3 * bin.sigma.at(axis)}, "expected");
      } else {
        plot.box(span, {bin.least.at(axis), bin.most.at(axis)},
                 bin.count(Outcome::rejected) > 0 ? "rejected" : "innovation");
      }
    }
  }
  return plot.svg(label);
}

}  // namespace

Points three_sigma_ellipse(const TrackPoint& point) {
  const Mat3& P = point.covariance;
  const double north = std::sqrt(P(0, 0));
  const double shared = north > 0 ? P(1, 0) / north : 0;
  const double east = std::sqrt(std::max(0.0, P(1, 1) - square(shared)));
  Points outline;
  for (int degrees = 0; degrees < 360; degrees += 10) {
    const double c = 3 * std::cos(degrees * kPi / 180);
    const double s = 3 * std::sin(degrees * kPi / 180);
    outline.push_back({point.position_m.y() + shared * c + east * s, point.position_m.x() + north * c});
  }
  return outline;
}

std::string track_chart(const DiveHistory& history, bool with_reference) {
  const Track track = history.live.points();
  const Points live = from_above(track);
  const Points smoothed = from_above(history.smoothed.points());
  const Points reference = with_reference ? from_above(history.reference.points()) : Points();
  Plot plot =
      Plot::to_scale({range_of({&live, &smoothed, &reference}, &PlotPoint::x).padded(1), "east (m)"},
                     {range_of({&live, &smoothed, &reference}, &PlotPoint::y).padded(1), "north (m)"}, 600);
  for (std::size_t k = 1; k <= kEllipseCount; ++k) {
    plot.area(three_sigma_ellipse(track[(track.size() - 1) * k / kEllipseCount]), "doubt");
  }
  plot.line(reference, "reference");
  plot.line(smoothed, "smoothed");
  plot.line(live, "live");
  plot.marker(live.front(), "start");
  plot.marker(live.back(), "end");
  return plot.svg("The track from above");
}

std::string depth_chart(const DiveHistory& history) {
  const auto depth_plus = [&](const ThinnedTrack& track, double sigmas) {
    return over_time(history, track.points(), [sigmas](const TrackPoint& point) {
      return point.position_m.z() + sigmas * std::sqrt(point.covariance(2, 2));
    });
  };
  const Points live = depth_plus(history.live, 0);
  const Points smoothed = depth_plus(history.smoothed, 0);
  const Interval range = range_of({&live, &smoothed}, &PlotPoint::y).padded(0.5);
  Plot plot(time_axis(history), {{range.high, range.low}, "depth (m)"}, 200);
  plot.area(band_between(depth_plus(history.live, 3), depth_plus(history.live, -3)), "doubt");
  plot.line(smoothed, "smoothed");
  plot.line(live, "live");
  return plot.svg("Depth");
}

std::string uncertainty_charts(const DiveHistory& history, bool with_reference) {
  const Track track = history.live.points();
  const Points position = over_time(history, track, [](const TrackPoint& point) {
    const Mat3& P = point.covariance;
    return 3 * std::sqrt((P(0, 0) + P(1, 1)) / 2 + std::hypot((P(0, 0) - P(1, 1)) / 2, P(0, 1)));
  });
  const Points heading = over_time(
      history, track, [](const TrackPoint& point) { return 3 * point.heading_sigma_rad * 180 / kPi; });
  const Points error = with_reference ? horizontal_error(history, track) : Points();
  const auto from_zero = [](const Interval& range) { return Interval{0, 1.1 * std::max(range.high, 0.01)}; };

  Plot horizontal(time_axis(history),
                  {from_zero(range_of({&position, &error}, &PlotPoint::y)), "horizontal (m)"}, 170);
  horizontal.line(error, "reference");
  horizontal.line(position, "live");
  Plot turned(time_axis(history), {from_zero(range_of({&heading}, &PlotPoint::y)), "heading (°)"}, 110);
  turned.line(heading, "live");
  return horizontal.svg("Horizontal uncertainty") + turned.svg("Heading uncertainty");
}

std::string timeline_chart(const DiveHistory& history, const std::vector<SensorSummary>& sensors) {
  const auto row_count = static_cast<double>(sensors.size() + 1);
  Plot plot(time_axis(history), {{row_count, 0}, ""}, 34 * row_count);
  for (std::size_t row = 0; row <= sensors.size(); ++row) {
    const bool is_pose = row == sensors.size();
    const auto& bins = is_pose ? history.pose_bins() : history.sensor_bins(row);
    const double rate_hz = is_pose ? 1 : sensors[row].status.rate_hz;
    const double bridged_s = history.bin_s() / 2 + (rate_hz > 0 ? 2 / rate_hz : 0);
    const auto top = static_cast<double>(row);
    plot.row_label(top + 0.5, is_pose ? "pose valid" : sensors[row].name);
    draw_runs(plot, bins, history.bin_s(), bridged_s, Outcome::used, {top + 0.15, top + 0.85});
    draw_runs(plot, bins, history.bin_s(), bridged_s, Outcome::dropped, {top + 0.5, top + 0.85});
    draw_runs(plot, bins, history.bin_s(), bridged_s, Outcome::rejected,
              {top + 0.15, top + (is_pose ? 0.85 : 0.5)});
  }
  return plot.svg("Each sensor's timeline");
}

std::string innovation_charts(const DiveHistory& history, std::size_t sensor, SensorType type) {
  std::string charts;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    charts += innovation_chart(history, history.sensor_bins(sensor), axis, innovation_labels(type).at(axis));
  }
  return charts;
}

}  // namespace reckon
