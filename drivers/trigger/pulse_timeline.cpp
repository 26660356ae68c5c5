#include "drivers/trigger/pulse_timeline.hpp"

#include <algorithm>

namespace reckon::trigger {
namespace {

/// Any one report may be late, so pulses are held back until a few have come.
constexpr std::uint64_t kReportsToTrust = 3;
constexpr double kTrustAfterS = 0.25;
/// Until ClockMap is sure of the drift, a slow resonator makes it early by many milliseconds. A bound that
/// holds for any drift serves meanwhile.
constexpr double kDriftKnownAfterS = 22;
constexpr double kSlowestClock = 1.006;
/// No frame waits for a pulse that is older.
constexpr TimeNs kFillNs = 500'000'000;
constexpr std::uint32_t kLeastFill = 3;

}  // namespace

void PulseTimeline::add(const bridge::Report& report, TimeNs sent_ns) {
  const bool continues = continues_run(report);
  if (!continues) clock_.forget();
  const std::uint64_t restarts = clock_.restarts();
  const TimeNs mapped_ns = clock_.map(TimeNs{report.time_us} * 1000, sent_ns);
  if (continues && clock_.restarts() == restarts) {
    bound_ns_ = std::min(sent_ns, bound_ns_ + to_ns(kSlowestClock * 1e-6 * (report.time_us - last_.time_us)));
  } else {
    begin_run(report, sent_ns);
  }
  last_ = report;

  const double age_s = to_seconds(sent_ns - run_began_ns_);
  if (++reports_in_run_ < kReportsToTrust || age_s < kTrustAfterS) return;
  publish_up_to(report, age_s < kDriftKnownAfterS ? bound_ns_ : mapped_ns);
}

bool PulseTimeline::continues_run(const bridge::Report& report) const {
  return runs_ > 0 && report.session == last_.session && report.period_us == last_.period_us &&
         report.count > last_.count &&
         report.time_us - last_.time_us == (report.count - last_.count) * report.period_us;
}

void PulseTimeline::begin_run(const bridge::Report& report, TimeNs sent_ns) {
  ++runs_;
  reports_in_run_ = 0;
  published_count_ = report.count - 1;
  run_began_ns_ = bound_ns_ = sent_ns;
}

void PulseTimeline::publish_up_to(const bridge::Report& report, TimeNs time_ns) {
  const TimeNs period_ns = TimeNs{report.period_us} * 1000;
  const std::uint32_t most = std::max(kLeastFill, static_cast<std::uint32_t>(kFillNs / period_ns));
  for (TimeNs back = std::min(report.count - published_count_ - 1, most); back >= 0; --back) {
    const Pulse pulse{(runs_ - 1) << 32 | static_cast<std::uint32_t>(report.count - back),
                      time_ns - back * period_ns, period_ns};
    if (pulse.time_ns <= published_ns_) continue;
    published_ns_ = pulse.time_ns;
    feed_.publish(pulse);
  }
  published_count_ = report.count;
}

}  // namespace reckon::trigger
