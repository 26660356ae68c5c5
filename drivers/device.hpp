#pragma once

#include <stop_token>

#include "common/measurement.hpp"

namespace reckon {

/// Where a device's measurements go. No call blocks or allocates.
class DeviceSink {
 public:
  virtual ~DeviceSink() = default;
  virtual void push(const Measurement& measurement) = 0;
  /// Counts a sample that could not be read.
  virtual void lose(SensorId sensor) = 0;
};

/// A source of measurements, which the service gives a thread.
class Device {
 public:
  virtual ~Device() = default;
  /// Returns soon after a stop is requested, or when there is no more to come.
  virtual void run(const std::stop_token& stop, DeviceSink& sink) = 0;
};

}  // namespace reckon
