#pragma once

#include <functional>
#include <map>
#include <memory>

#include "common/measurement_stream.hpp"
#include "drivers/device.hpp"

namespace reckon {

/// Plays a recording at wall-clock pace, or a multiple of it. Stamps stay those of the recording.
class Player : public Device {
 public:
  /// Makes a camera's frame of an image, but for its time and number. False, and the frame left empty, if it
  /// cannot.
  using Developer = std::function<bool(SensorId camera, const ImageFile& image, Frame& frame)>;

  /// `first_ns` is the recording's time at which playing begins. Players of one recording share it. Without
  /// `develop`, only a camera's stamps are played.
  Player(std::unique_ptr<MeasurementStream> stream, TimeNs first_ns, double speed, Developer develop = {})
      : stream_(std::move(stream)), first_ns_(first_ns), speed_(speed), develop_(std::move(develop)) {}

  void run(const std::stop_token& stop, DeviceSink& sink) override;

 private:
  void play(const Arrival& arrival, DeviceSink& sink);

  std::unique_ptr<MeasurementStream> stream_;
  TimeNs first_ns_;
  double speed_;
  Developer develop_;
  std::map<SensorId, std::uint64_t> frame_counts_;
};

}  // namespace reckon
