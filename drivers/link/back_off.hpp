#pragma once

#include <algorithm>
#include <stop_token>

#include "common/time.hpp"
#include "ipc/doorbell.hpp"

namespace reckon {

/// Sleeps that end early when a stop is requested.
class StoppableSleep {
 public:
  explicit StoppableSleep(const std::stop_token& stop) : stop_(stop), wake_(stop, Ring{&bell_}) {}

  void operator()(double duration_s) const {
    if (!stop_.stop_requested()) bell_.wait(std::chrono::nanoseconds(to_ns(duration_s)));
  }

 private:
  struct Ring {
    const Doorbell* bell;
    void operator()() const { bell->ring(); }
  };

  std::stop_token stop_;
  Doorbell bell_;
  std::stop_callback<Ring> wake_;
};

/// The pause before the next attempt to reach a device. It doubles, up to a limit that is short, because a
/// vehicle needs a device back as soon as it returns.
class BackOff {
 public:
  double next_s() { return pause_s_ = std::clamp(2 * pause_s_, 0.05, 0.8); }
  void reset() { pause_s_ = 0; }

 private:
  double pause_s_ = 0;
};

}  // namespace reckon
