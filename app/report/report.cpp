#include "app/report/report.hpp"

#include <fmt/format.h>

#include "app/report/charts.hpp"
#include "app/report/landmark_chart.hpp"
#include "app/report/map_charts.hpp"
#include "app/report/plot.hpp"
#include "app/report/seabed_section.hpp"
#include "app/report/waterfall_charts.hpp"
#include "common/sample_table.hpp"

namespace reckon {
namespace {

constexpr std::string_view kPageHead = R"(<!doctype html>
<html lang='en'><meta charset='utf-8'><meta name='viewport' content='width=device-width, initial-scale=1'>
<meta http-equiv='Content-Security-Policy' content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2733; background: #fff; max-width: 1000px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.5em } h2 { font-size: 1.2em; margin: 1.8em 0 .3em } h3 { font-size: 1em; margin: 1em 0 0 }
p { margin: .3em 0 .6em; color: #4a5866 }
dl { display: flex; flex-wrap: wrap; gap: .6em 2.2em } dt { color: #4a5866; font-size: .85em } dd { margin: 0; font-size: 1.25em }
table { border-collapse: collapse; width: 100% } th, td:nth-child(2) { white-space: nowrap }
th, td { padding: .3em .6em; border-bottom: 1px solid #dde3e8; text-align: left; vertical-align: top }
.number { text-align: right; white-space: nowrap }
.warnings { background: #fff4e0; border-left: 4px solid #e69f00; padding: .6em 2em }
.plot { display: block; width: 100%; font-size: 12px } text, circle { fill: #1c2733 }
.grid { stroke: #e6eaee } .frame { fill: none; stroke: #9aa7b3 } polyline { fill: none; stroke-linejoin: round }
.live { stroke: #0072b2; stroke-width: 1.5; background: #0072b2 }
.smoothed { stroke: #e69f00; stroke-width: 2.5; background: #e69f00 }
.reference { stroke: #555; stroke-width: 1; background: #555 }
.doubt { fill: #e7f1f8; stroke: #afd3e7; mix-blend-mode: darken; background: #0072b230 }
.expected { fill: #d3e5f0; background: #d3e5f0 } .innovation { fill: #0072b2; background: #0072b2 }
.used { fill: #8fd0bc; background: #8fd0bc } .rejected { fill: #d5410e; background: #d5410e } .dropped { fill: #56606a; background: #56606a }
.dots { stroke-width: 2; stroke-linecap: round; stroke-opacity: .55 } .matched { stroke: #009e73; background: #009e73 }
.seen { stroke: #56606a; background: #56606a } .heard { stroke: #0072b2; background: #0072b2 }
.sighted { fill: none; stroke: #00d29a; background: #00d29a } .detected { fill: none; stroke: #ff8c1a; background: #ff8c1a }
.objects { display: flex; flex-wrap: wrap; gap: .8em } figure { margin: 0; width: 150px; font-size: .8em } figure img { width: 150px; height: 100px }
.faint { fill: #0072b208; stroke: #0072b238 } .thin { stroke-width: 1.2 } .loop { stroke: #cc79a7; stroke-width: 1; background: #cc79a7 } .found { stroke-width: 11 }
.landmark { stroke: #0072b2; stroke-width: 3.5; stroke-opacity: 1; background: #0072b2 }
.station { stroke: #8a4b00; stroke-width: 4; stroke-opacity: 1; stroke-linecap: square; background: #8a4b00 }
.cells { image-rendering: pixelated; mix-blend-mode: multiply } .halo { stroke: #fff9; stroke-width: 3 } .over { stroke: #1c2733; stroke-width: 1.2; background: #1c2733 }
circle, circle + text { stroke: #fff; stroke-width: 2.5; paint-order: stroke }
.plot rect { shape-rendering: crispEdges }
i { display: inline-block; width: 1.3em; height: .6em; margin: 0 .35em 0 1em } i:first-child { margin-left: 0 }
</style>
)";

std::string legend_key(std::string_view style, std::string_view meaning) {
  return fmt::format("<i class='{}'></i>{}", style, meaning);
}

std::string page_section(std::string_view title, std::string_view caption, std::string_view body) {
  return fmt::format("<h2>{}</h2>\n<p>{}</p>\n{}", title, caption, body);
}

std::string headline_figures(const ReplaySummary& summary) {
  std::string list;
  const auto add = [&list](std::string_view name, const std::string& value) {
    list += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", name, value);
  };
  add("Duration", fmt::format("{:.0f} s", summary.duration_s));
  add("Distance", fmt::format("{:.0f} m", summary.distance_m));
  add("Pose valid", fmt::format("{:.1f} %", 100 * static_cast<double>(summary.valid_poses) /
                                                static_cast<double>(summary.poses)));
  add("Jumps", std::to_string(summary.last_pose.jump_count));
  const Vec3 sigma_m = summary.last_pose.position_sigma_m();
  add("Last σ north, east", fmt::format("{:.2f}, {:.2f} m", sigma_m.x(), sigma_m.y()));
  if (summary.live_error && summary.smoothed_error) {
    add(fmt::format("{}RMSE{}: live, smoothed", summary.errors_are_horizontal ? "Horizontal " : "",
                    summary.alignment == Alignment::none ? "" : " once aligned"),
        fmt::format("{0:.{2}f}, {1:.{2}f} m", summary.live_error->rmse_m, summary.smoothed_error->rmse_m,
                    summary.live_error->rmse_m < 0.1 ? 4 : 2));
  }
  return "<dl>" + list + "</dl>\n";
}

std::string warning_list(const std::vector<std::string>& warnings) {
  std::string items;
  for (const std::string& warning : warnings) items += "<li>" + escape_html(warning) + "</li>";
  return items.empty() ? items : "<ul class='warnings'>" + items + "</ul>\n";
}

std::string sensor_table(const std::vector<SensorSummary>& sensors) {
  std::string table = "<table><tr><th>Sensor<th>Type";
  for (const char* heading : {"Used", "Rejected", "Dropped", "Recoveries"})
    table += fmt::format("<th class='number'>{}", heading);
  table += "<th>Learnt, with 1σ\n";
  for (const SensorSummary& sensor : sensors) {
    const SensorStatus& status = sensor.status;
    table += fmt::format("<tr><td>{}<td>{}", escape_html(sensor.name), name_of(sensor.type));
    for (const std::uint64_t count : {status.used, status.rejected, status.dropped, status.recoveries}) {
      table += fmt::format("<td class='number'>{}", count);
    }
    table += "<td>";
    for (const Calibration& found : sensor.calibration) {
      table += fmt::format("{}: {:.2g} ± {:.2g}<br>", found.name, fmt::join(found.value, ", "),
                           fmt::join(found.sigma, ", "));
    }
  }
  table += "</table>\n";
  if (std::ranges::count(sensors, SensorType::profiler, &SensorSummary::type) == 0) return table;
  return table +
         "<p>A sonar's beam that meets none of a camera's points counts as dropped, and still goes into the "
         "map.</p>\n";
}

std::string innovation_sections(const ReplaySummary& summary, const DiveHistory& history) {
  std::string sections;
  for (std::size_t id = 0; id < summary.sensors.size(); ++id) {
    const std::string charts = innovation_charts(history, id, summary.sensors[id].type);
    if (!charts.empty()) sections += "<h3>" + escape_html(summary.sensors[id].name) + "</h3>\n" + charts;
  }
  return sections;
}

std::string map_section(const ReplaySummary& summary, const DiveHistory& history) {
  if (!summary.map_points) return {};
  const auto key = [](std::string_view style, std::uint64_t count, std::string_view what) {
    return count > 0 ? legend_key(style, fmt::format("{} {}", count, what)) : "";
  };
  const std::string charts = map_charts(history);
  if (charts.empty()) return page_section("Map", "It has no points.", "");
  return page_section("Map",
                      key("seen", (*summary.map_points)[0], "camera points") +
                          key("heard", (*summary.map_points)[1], "sonar returns") +
                          legend_key("smoothed", "smoothed track") +
                          ". A sample is drawn; map.ply has them all.",
                      charts);
}

std::string seabed_or_excuse(const ReplaySummary& summary) {
  if (summary.seabed) return seabed_section(*summary.seabed);
  if (!summary.map_points) return {};
  return page_section(
      "Seabed", "The points make no surface: they are too few, or too far apart for seabed.cell_m.", "");
}

std::string landmark_section(const ReplaySummary& summary, const DiveHistory& history) {
  if (!summary.mapping) return {};
  const MapperStatus& status = *summary.mapping;
  const std::vector<Atlas::Landmark>& landmarks = history.atlas.landmarks;
  if (landmarks.empty()) return status.views > 0 ? "" : page_section("Landmarks", "There are none.", "");
  const auto tentative = std::ranges::count_if(landmarks, &Atlas::Landmark::is_tentative);
  return page_section(
      "Landmarks",
      legend_key("landmark", fmt::format("{} landmarks", std::ssize(landmarks) - tentative)) +
          legend_key("doubt", "3σ") + legend_key("seen", fmt::format("{} seen once", tentative)) +
          legend_key("smoothed", "smoothed track") + legend_key("station", "a submap begins") +
          legend_key("loop", status.relocalised ? "its strongest loop; a disc if with the loaded map"
                                                : "its strongest loop") +
          fmt::format(
              "<br>Submaps: {}. Joined maps: {}. Loops: {}, and {} refused. At most 2000 marks of a kind are "
              "drawn; landmarks.csv has every landmark.",
              status.submaps, status.maps, status.loops, status.refused_loops),
      landmark_chart(history));
}

std::string patch_section(const ReplaySummary& summary, const DiveHistory& history) {
  if (!summary.mapping || history.atlas.views.empty()) return {};
  const MapperStatus& status = *summary.mapping;
  return page_section(
      "Places seen again",
      legend_key("landmark", "the camera at a patch") + legend_key("smoothed", "smoothed track") +
          legend_key("loop", status.relocalised ? "a view's oldest tie; a disc if with the loaded map"
                                                : "a view's oldest tie") +
          fmt::format(
              "<br>Views: {}. Patches: {}, and {} that a full store let go. Ties: {}, and {} refused.",
              status.views, status.patches, status.evicted_patches, status.ties, status.refused_ties),
      patch_chart(history));
}

std::string vision_section(const ReplaySummary& summary, const DiveHistory& history) {
  if (!summary.vision || summary.vision->window.frames == 0) return {};
  const WindowStatus& window = summary.vision->window;
  const bool is_stereo = summary.vision->paired_features > 0;
  return page_section(
      "Vision",
      legend_key("reference", "tracked") + legend_key("live", "agree with the pose") +
          (is_stereo ? legend_key("matched", "found in the second camera") : "") +
          fmt::format(". Frames located: {} of {}. Keyframes: {}. Losses: {}. Scatter: {:.2f} px.",
                      window.located, window.frames, window.keyframes, window.losses, window.noise_px),
      feature_chart(history, is_stereo));
}

std::string sidescan_sections(const ReplaySummary& summary, const DiveHistory& history) {
  std::string sections;
  for (const auto& [id, waterfall] : history.waterfalls) {
    const SidescanCounts& counts = summary.sensors.at(id).frames.sidescan;
    sections += page_section(
        "Side-scan: " + escape_html(summary.sensors[id].name),
        legend_key("sighted", fmt::format("{} sighted as landmarks", counts.sightings)) +
            legend_key("detected", fmt::format("{} only detected", counts.detections - counts.sightings)) +
            fmt::format(". {} pings, corrected for slant range and gain; {} show no seabed.", counts.pings,
                        counts.without_bottom),
        waterfall_chart(waterfall) + close_up_gallery(waterfall, history.first_ns()));
  }
  return sections;
}

}  // namespace

std::string report_html(const ReplaySummary& summary, const DiveHistory& history) {
  const bool with_reference = summary.live_error && summary.alignment == Alignment::none;
  const std::string tracks = legend_key("live", "as known at the time") + legend_key("smoothed", "smoothed") +
                             legend_key("doubt", "3σ");
  return fmt::format("{0}<title>Reckon: {1}</title>\n<h1>{1}</h1>\n", kPageHead, escape_html(summary.dive)) +
         headline_figures(summary) + warning_list(summary.warnings) +
         page_section("Track", tracks + (with_reference ? legend_key("reference", "reference") : ""),
                      track_chart(history, with_reference)) +
         landmark_section(summary, history) + patch_section(summary, history) +
         page_section("Depth", tracks, depth_chart(history)) + map_section(summary, history) +
         seabed_or_excuse(summary) + vision_section(summary, history) + sidescan_sections(summary, history) +
         page_section("Uncertainty",
                      legend_key("live", "3σ, along the worst direction") +
                          (with_reference ? legend_key("reference", "distance from the reference") : ""),
                      uncertainty_charts(history, with_reference)) +
         page_section("Sensors",
                      legend_key("used", "used") + legend_key("rejected", "rejected, or pose not valid") +
                          legend_key("dropped", "dropped as invalid"),
                      timeline_chart(history, summary.sensors) + sensor_table(summary.sensors)) +
         page_section("Innovations",
                      legend_key("innovation", "measured less predicted") +
                          legend_key("expected", "expected, 3σ") +
                          legend_key("rejected", "a measurement was rejected here") +
                          ". What is off the scale is drawn on the edge.",
                      innovation_sections(summary, history)) +
         "</html>\n";
}

}  // namespace reckon
