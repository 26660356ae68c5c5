#pragma once

#include "app/replay/summary.hpp"
#include "app/report/dive_history.hpp"

namespace reckon {

/// One page with no script and no outside file. The history must hold at least one pose.
[[nodiscard]] std::string report_html(const ReplaySummary& summary, const DiveHistory& history);

}  // namespace reckon
