#include "app/service/inlet.hpp"

namespace reckon {
namespace {

constexpr std::size_t kFramesPerCamera = 6;

}  // namespace

Inlet::Inlet(const Rig& rig, const std::vector<SensorId>& sensors, std::size_t capacity, const Doorbell& bell,
             LossCounts& losses)
    : ring_(capacity), bell_(bell), losses_(losses) {
  for (const SensorId id : sensors) {
    const Sensor& sensor = rig.sensors[id];
    if (sensor.type != SensorType::camera) continue;
    pools_.try_emplace(id, kFramesPerCamera, std::size_t{3} * sensor.camera.width * sensor.camera.height);
  }
}

void Inlet::push(const Measurement& measurement) {
  if (!ring_.push(measurement)) lose(measurement.sensor);
  bell_.ring();
}

Frame* Inlet::take_frame(SensorId camera) {
  Frame* frame = pools_.at(camera).take();
  if (frame == nullptr) {
    lose(camera);
    return nullptr;
  }
  frame->sensor = camera;
  frame->size = 0;
  return frame;
}

void Inlet::push_frame(Frame& frame) {
  if (frame.size > 0) push({frame.time_ns, frame.sensor, CameraSample{}});
  pools_.at(frame.sensor).give_back(frame);
}

}  // namespace reckon
