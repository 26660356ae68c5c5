#pragma once

#include <deque>

#include "common/time.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon::trigger {

struct Pulse {
  /// The board's count in the low 32 bits, and above them how many runs came before. It only ever rises.
  std::uint64_t number = 0;
  /// Of its leading edge, on the host's clock.
  TimeNs time_ns = 0;
  TimeNs period_ns = 0;
};

/// Takes one board's pulses from its thread to those of its cameras, without locks.
class PulseFeed {
 public:
  /// A camera's own ring. Only before the threads start.
  SpscRing<Pulse>& subscribe(TimeNs exposure_ns) {
    exposure_sum_ns_ += exposure_ns;
    return rings_.emplace_back(kCapacity);
  }

  void publish(const Pulse& pulse) {
    for (SpscRing<Pulse>& ring : rings_) ring.push(pulse);
  }

  /// From a pulse to the middle of the exposure, averaged over the cameras so that their stamps are equal.
  [[nodiscard]] TimeNs mid_exposure_ns() const { return exposure_sum_ns_ / std::ssize(rings_) / 2; }

 private:
  static constexpr std::size_t kCapacity = 256;

  std::deque<SpscRing<Pulse>> rings_;
  TimeNs exposure_sum_ns_ = 0;
};

}  // namespace reckon::trigger
