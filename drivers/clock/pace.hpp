#pragma once

#include "common/time.hpp"

namespace reckon {

/// Thins events to a rate. One that is a little early passes, so events at that very rate all do.
class Pace {
 public:
  explicit Pace(double rate_hz) : period_ns_(to_ns(1 / rate_hz)) {}

  bool admits(TimeNs time_ns) {
    if (time_ns < due_ns_ - period_ns_ / 4) return false;
    due_ns_ = (time_ns > due_ns_ + period_ns_ / 2 ? time_ns : due_ns_) + period_ns_;
    return true;
  }
  void restart() { due_ns_ = kNever; }
  [[nodiscard]] TimeNs due_ns() const { return due_ns_; }

 private:
  TimeNs period_ns_;
  TimeNs due_ns_ = kNever;
};

}  // namespace reckon
