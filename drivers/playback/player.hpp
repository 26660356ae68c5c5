#pragma once

#include <memory>

#include "common/measurement_stream.hpp"
#include "drivers/device.hpp"

namespace reckon {

/// Plays a recording at wall-clock pace, or a multiple of it. Stamps stay those of the recording.
class Player : public Device {
 public:
  /// `first_ns` is the recording's time at which playing begins. Players of one recording share it.
  Player(std::unique_ptr<MeasurementStream> stream, TimeNs first_ns, double speed)
      : stream_(std::move(stream)), first_ns_(first_ns), speed_(speed) {}

  void run(const std::stop_token& stop, DeviceSink& sink) override;

 private:
  std::unique_ptr<MeasurementStream> stream_;
  TimeNs first_ns_;
  double speed_;
};

}  // namespace reckon
