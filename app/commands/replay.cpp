#include "app/replay/replay.hpp"

#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"

namespace reckon {

void replay_command(const ReplayArguments& arguments) {
  const std::filesystem::path out = arguments.out;
  const ReplaySummary summary = replay({arguments.dive, out, arguments.without, arguments.assignments,
                                        arguments.odometry_only, arguments.load_map, arguments.save_map},
                                       print_warning);
  fmt::print("{} poses over {:.0f} s and {:.0f} m\n", summary.poses, summary.duration_s, summary.distance_m);
  for (const SensorSummary& sensor : summary.sensors) {
    fmt::print("  {:<12} {:>9} used {:>7} rejected {:>7} dropped\n", in_quotes(sensor.name),
               sensor.status.used, sensor.status.rejected, sensor.status.dropped);
  }
  if (const auto& points = summary.map_points)
    fmt::print("map: {} points from cameras and {} from sonar\n", (*points)[0], (*points)[1]);
  if (const auto& mapping = summary.mapping) {
    const char* found = mapping->relocalised ? "; relocalised in the loaded map" : "";
    if (mapping->landmarks > 0 || mapping->views == 0) {
      fmt::print("landmarks: {} in {} submaps, with {} loops{}\n", mapping->landmarks, mapping->submaps,
                 mapping->loops, found);
    }
    if (mapping->views > 0) {
      fmt::print("patches: {} from {} views, seen again {} times{}\n", mapping->patches, mapping->views,
                 mapping->ties, found);
    }
  }
  if (summary.live_error && summary.smoothed_error) {
    const int decimals = summary.live_error->rmse_m < 0.1 ? 4 : 2;
    fmt::print("{}RMSE against the reference{}: {:.{}f} m live, {:.{}f} m smoothed\n",
               summary.errors_are_horizontal ? "horizontal " : "",
               summary.alignment == Alignment::none ? "" : ", once aligned", summary.live_error->rmse_m,
               decimals, summary.smoothed_error->rmse_m, decimals);
  }
  fmt::print("{}\n", arguments.odometry_only ? "trajectory: " + (out / "trajectory.tum").string()
                                             : "report: " + (out / "report.html").string());
}

}  // namespace reckon
