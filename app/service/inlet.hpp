#pragma once

#include "drivers/device.hpp"
#include "ipc/doorbell.hpp"
#include "ipc/spsc_ring.hpp"

namespace reckon {

/// For each sensor, the samples that never reached the filter. Any thread's.
using LossCounts = std::vector<std::atomic<std::uint64_t>>;

/// The way from one device's thread to the filter's.
class Inlet : public DeviceSink {
 public:
  Inlet(std::size_t capacity, const Doorbell& bell, LossCounts& losses)
      : ring_(capacity), bell_(bell), losses_(losses) {}

  void push(const Measurement& measurement) override {
    if (!ring_.push(measurement)) lose(measurement.sensor);
    bell_.ring();
  }
  void lose(SensorId sensor) override { losses_[sensor].fetch_add(1, std::memory_order_relaxed); }

  SpscRing<Measurement>& ring() { return ring_; }

 private:
  SpscRing<Measurement> ring_;
  const Doorbell& bell_;
  LossCounts& losses_;
};

}  // namespace reckon
