#include "app/probe/tally.hpp"

#include "estimator/aiding/plausibility.hpp"

namespace reckon {

double Tally::SensorTally::rate_hz() const {
  return last.time_ns > first_ns ? static_cast<double>(count - 1) / to_seconds(last.time_ns - first_ns) : 0;
}

void Tally::push(const Measurement& measurement) {
  SensorTally& tally = sensors[measurement.sensor];
  if (tally.count++ == 0) tally.first_ns = measurement.time_ns;
  tally.usable += !is_fused(measurement.type()) || is_plausible(measurement.sample) ? 1 : 0;
  tally.last = measurement;
}

Frame* Tally::take_frame(SensorId camera) {
  const CameraModel& model = rig_.sensors.at(camera).camera;
  frame_.buffer.resize(std::size_t{3} * model.width * model.height);
  frame_.sensor = camera;
  frame_.size = 0;
  return &frame_;
}

void Tally::push_frame(Frame& frame) {
  if (frame.size > 0) push({frame.time_ns, frame.sensor, CameraSample{}});
}

}  // namespace reckon
