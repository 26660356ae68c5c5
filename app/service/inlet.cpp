#include "app/service/inlet.hpp"

namespace reckon {

Inlet::Inlet(const Rig& rig, const std::vector<SensorId>& sensors, std::size_t capacity, const Doorbell& bell,
             LossCounts& losses, RecordFeed* feed, std::size_t device)
    : ring_(capacity), bell_(bell), losses_(losses) {
  if (feed != nullptr && !feed->raw.empty()) raw_ = &feed->raw.at(device);
  for (const SensorId id : sensors) {
    const Sensor& sensor = rig.sensors[id];
    if (sensor.type != SensorType::camera) continue;
    if (feed != nullptr && feed->frames.contains(id)) {
      recorded_[id] = &feed->frames.at(id);
    } else {
      pools_.try_emplace(id, kFramesPerCamera, frame_bytes(sensor));
    }
  }
}

void Inlet::push(const Measurement& measurement) {
  if (!ring_.push(measurement)) lose(measurement.sensor);
  bell_.ring();
}

Frame* Inlet::take_frame(SensorId camera) {
  Frame* frame = pool_of(camera).take();
  if (frame == nullptr) {
    lose(camera);
    return nullptr;
  }
  frame->sensor = camera;
  frame->size = 0;
  return frame;
}

void Inlet::push_frame(Frame& frame) {
  if (frame.size > 0) {
    push({frame.time_ns, frame.sensor, CameraSample{}});
    const auto recorded = recorded_.find(frame.sensor);
    if (recorded != recorded_.end() && recorded->second->waiting.push(&frame)) return;
  }
  pool_of(frame.sensor).give_back(frame);
}

void Inlet::trace(Direction direction, TimeNs time_ns, Bytes bytes) {
  if (raw_ != nullptr && !bytes.empty()) raw_->push(time_ns, static_cast<std::uint32_t>(direction), bytes);
}

FramePool& Inlet::pool_of(SensorId camera) {
  const auto recorded = recorded_.find(camera);
  return recorded != recorded_.end() ? recorded->second->pool : pools_.at(camera);
}

}  // namespace reckon
