#include "drivers/clock/clock_map.hpp"

#include <algorithm>
#include <span>

namespace reckon {
namespace {

/// A ceramic resonator, as on the trigger board, is off by up to half a per cent.
constexpr double kMaxDrift = 0.01;
constexpr double kCrystalDrift = 100e-6;
/// No link is so much prompter than it has ever been: the device's clock has jumped ahead.
constexpr double kMostEarlyS = 0.5;
/// Arrivals this late, for this long and without catching up, mean that the device's clock has lost time.
constexpr double kLateS = 0.05;
constexpr double kLateForS = 2;

}  // namespace

TimeNs ClockMap::map(TimeNs device_ns, TimeNs arrival_ns) {
  device_ns = std::clamp(device_ns, -kMaxTimeNs, kMaxTimeNs);
  TimeNs step_ns = device_ns - last_device_ns_;
  if (wrap_ns_ > 0) {
    // As many wraps as the host's clock suggests, which also bridges a long silence.
    const double wraps =
        std::round((to_seconds(arrival_ns - last_arrival_ns_) - to_seconds(step_ns)) / to_seconds(wrap_ns_));
    if (wraps > 0 && wraps * static_cast<double>(wrap_ns_) < 1e17)
      step_ns += static_cast<TimeNs>(wraps) * wrap_ns_;
  }
  last_device_ns_ = device_ns;
  last_arrival_ns_ = arrival_ns;

  const auto pair_now = [&] {
    return Pair{to_seconds(device_elapsed_ns_),
                to_seconds(arrival_ns - first_arrival_ns_ - device_elapsed_ns_)};
  };
  const bool runs_on = bin_count_ > 0 && step_ns >= 0 && step_ns < kMaxTimeNs / 2;
  if (runs_on) device_elapsed_ns_ += step_ns;
  if (!runs_on || has_stepped(pair_now(), arrival_ns)) start(arrival_ns);
  const Pair pair = pair_now();
  keep(pair);

  const TimeNs mapped_ns =
      first_arrival_ns_ + device_elapsed_ns_ + to_ns(intercept_s_ + slope_ * pair.device_s);
  return last_result_ns_ = std::min(std::max(mapped_ns, last_result_ns_ + 1), arrival_ns);
}

void ClockMap::start(TimeNs arrival_ns) {
  restarts_ += bin_count_ > 0 ? 1 : 0;
  bin_count_ = 0;
  device_elapsed_ns_ = 0;
  first_arrival_ns_ = arrival_ns;
  late_since_ns_ = kNever;
}

bool ClockMap::has_stepped(const Pair& pair, TimeNs arrival_ns) {
  const double lateness_s = pair.lag_s - intercept_s_ - slope_ * pair.device_s;
  // Once the map has settled, a much smaller jump ahead can be told from a prompt arrival.
  if (lateness_s < -(bin_count_ > 10 ? kLateS : kMostEarlyS)) return true;
  if (lateness_s < kLateS) {
    late_since_ns_ = kNever;
  } else if (late_since_ns_ == kNever || lateness_s < first_lateness_s_ / 2) {
    late_since_ns_ = arrival_ns;
    first_lateness_s_ = lateness_s;
  }
  return late_since_ns_ != kNever && to_seconds(arrival_ns - late_since_ns_) > kLateForS;
}

void ClockMap::keep(const Pair& pair) {
  if (bin_count_ > 0 && std::floor(pair.device_s) == std::floor(bins_[bin_count_ - 1].device_s)) {
    Pair& kept = bins_[bin_count_ - 1];
    if (pair.lag_s - kept.lag_s >= slope_ * (pair.device_s - kept.device_s)) return;
    kept = pair;
  } else {
    if (bin_count_ == kBins) std::shift_left(bins_.begin(), bins_.end(), 1);
    bin_count_ = std::min(bin_count_ + 1, kBins);
    bins_[bin_count_ - 1] = pair;
  }
  fit();
}

void ClockMap::fit() {
  const auto pairs = std::span(bins_).first(bin_count_);
  // Of all lines under the pairs, the nearest is the edge of their lower hull that spans the middle.
  const double middle_s = (pairs.front().device_s + pairs.back().device_s) / 2;
  double slope = 0;
  for (std::size_t corner = 0; corner + 1 < pairs.size() && pairs[corner].device_s <= middle_s;) {
    const Pair from = pairs[corner];
    const auto slope_to = [&from](const Pair& to) {
      return (to.lag_s - from.lag_s) / (to.device_s - from.device_s);
    };
    const auto next = std::ranges::min_element(pairs.subspan(corner + 1), {}, slope_to);
    slope = slope_to(*next);
    corner = static_cast<std::size_t>(&*next - pairs.data());
  }
  // Over a short span most of a small slope is jitter. Believe it once it adds up to more than that can be.
  const double span_s = pairs.back().device_s - pairs.front().device_s;
  const double limit = span_s < 3                                        ? 0
                       : std::abs(slope) * span_s > 0.005 || span_s > 20 ? kMaxDrift
                                                                         : kCrystalDrift;
  slope_ = std::clamp(slope, -limit, limit);
  const auto offset_of = [this](const Pair& pair) { return pair.lag_s - slope_ * pair.device_s; };
  intercept_s_ = offset_of(*std::ranges::min_element(pairs, {}, offset_of));
}

}  // namespace reckon
