#pragma once

#include "app/replay/summary.hpp"
#include "app/report/dive_history.hpp"
#include "app/report/plot.hpp"

namespace reckon {

/// From above.
[[nodiscard]] std::vector<PlotPoint> three_sigma_ellipse(const TrackPoint& point);

// Each is SVG. The reference is drawn only where it shares the estimate's frame.
[[nodiscard]] std::string track_chart(const DiveHistory& history, bool with_reference);
[[nodiscard]] std::string depth_chart(const DiveHistory& history);
[[nodiscard]] std::string uncertainty_charts(const DiveHistory& history, bool with_reference);
[[nodiscard]] std::string timeline_chart(const DiveHistory& history,
                                         const std::vector<SensorSummary>& sensors);
/// One chart for each axis; empty for a sensor that has no innovations.
[[nodiscard]] std::string innovation_charts(const DiveHistory& history, std::size_t sensor, SensorType type);

}  // namespace reckon
