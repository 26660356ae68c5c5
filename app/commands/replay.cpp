#include "app/replay/replay.hpp"

#include <fmt/format.h>

#include "app/commands/commands.hpp"
#include "app/console.hpp"

namespace reckon {

void replay_command(const ReplayArguments& arguments) {
  const std::filesystem::path out = arguments.out;
  const ReplaySummary summary =
      replay({arguments.dive, out, arguments.without, arguments.assignments, arguments.odometry_only},
             print_warning);
  fmt::print("{} poses over {:.0f} s and {:.0f} m\n", summary.poses, summary.duration_s, summary.distance_m);
  for (const SensorSummary& sensor : summary.sensors) {
    fmt::print("  {:<12} {:>9} used {:>7} rejected {:>7} dropped\n", in_quotes(sensor.name),
               sensor.status.used, sensor.status.rejected, sensor.status.dropped);
  }
  if (summary.live_error && summary.smoothed_error) {
    fmt::print("horizontal RMSE against the reference{}: {:.2f} m live, {:.2f} m smoothed\n",
               summary.alignment == Alignment::none ? "" : ", once aligned", summary.live_error->rmse_m,
               summary.smoothed_error->rmse_m);
  }
  fmt::print("{}\n", arguments.odometry_only ? "trajectory: " + (out / "trajectory.tum").string()
                                             : "report: " + (out / "report.html").string());
}

}  // namespace reckon
