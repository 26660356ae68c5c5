#pragma once

#include <stop_token>

#include "common/bytes.hpp"
#include "common/frame.hpp"
#include "common/measurement_stream.hpp"
#include "drivers/device_status.hpp"

namespace reckon {

enum class Direction : std::uint8_t { from_device, to_device };

/// Where a device's output goes, from its one thread. No call blocks or allocates.
class DeviceSink {
 public:
  virtual ~DeviceSink() = default;
  virtual void push(const Measurement& measurement) = 0;
  /// Counts a sample that could not be read.
  virtual void lose(SensorId sensor) = 0;

  /// A buffer that holds the camera's resolution at three bytes a pixel. If none is free, it counts the
  /// frame as lost and returns null. Each one that it gives must go to push_frame().
  virtual Frame* take_frame(SensorId camera) = 0;
  /// A frame of size 0 is only given back.
  virtual void push_frame(Frame& frame) = 0;
  /// A camera's frame that comes as the user's own tracks.
  virtual void push_tracks(const Arrival& arrival) { push(arrival.measurement); }
  /// A side-scan's ping, which is copied.
  virtual void push_ping(const Measurement& stamp, const Ping& /*ping*/) { push(stamp); }

  /// The bytes as they crossed the link, for the recording.
  virtual void trace(Direction direction, TimeNs time_ns, Bytes bytes) = 0;
  virtual void report(const DeviceStatus& status) = 0;
};

/// A source of measurements, which the service gives a thread.
class Device {
 public:
  virtual ~Device() = default;
  /// Returns soon after a stop is requested, or when there is no more to come. A fault of the hardware is
  /// reported and retried, never thrown.
  virtual void run(const std::stop_token& stop, DeviceSink& sink) = 0;
};

}  // namespace reckon
