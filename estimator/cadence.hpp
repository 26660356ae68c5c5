#pragma once

#include <algorithm>

#include "common/time.hpp"

namespace reckon {

/// When a sensor last reported, and how often it does.
class Cadence {
 public:
  /// `rate_hz` is 0 where it is not stated.
  explicit Cadence(double rate_hz = 0) : interval_s_(rate_hz > 0 ? 1 / rate_hz : 0) {}

  void note(TimeNs time_ns) {
    if (time_ns <= last_ns_) return;
    if (heard()) {
      const double gap_s = age_s(time_ns);
      // A drop-out counts as three intervals at most, so it does not pass for a new rate.
      interval_s_ = known() ? interval_s_ + 0.1 * (std::min(gap_s, 3 * interval_s_) - interval_s_) : gap_s;
    }
    last_ns_ = time_ns;
  }

  [[nodiscard]] bool heard() const { return last_ns_ != kNever; }
  [[nodiscard]] bool known() const { return interval_s_ > 0; }
  [[nodiscard]] TimeNs last_ns() const { return last_ns_; }
  [[nodiscard]] double interval_s() const { return interval_s_; }
  [[nodiscard]] double age_s(TimeNs now_ns) const { return to_seconds(now_ns - last_ns_); }
  /// How long it may stay quiet before it counts as silent.
  [[nodiscard]] double patience_s(double least_s) const { return std::max(least_s, 3.5 * interval_s_); }
  [[nodiscard]] bool silent(TimeNs now_ns, double least_s) const {
    return age_s(now_ns) > patience_s(least_s);
  }

 private:
  TimeNs last_ns_ = kNever;
  double interval_s_;
};

}  // namespace reckon
