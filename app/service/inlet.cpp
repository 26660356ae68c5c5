#include "app/service/inlet.hpp"

namespace reckon {

Inlet::Inlet(const Rig& rig, const std::vector<SensorId>& sensors, std::size_t capacity, const Doorbell& bell,
             LossCounts& losses, RecordFeed* feed, std::size_t device, VisionLinks* vision,
             SidescanLinks* sidescan)
    : ring_(capacity), vision_(vision), sidescan_(sidescan), feed_(feed), bell_(bell), losses_(losses) {
  if (feed != nullptr && !feed->raw.empty()) raw_ = &feed->raw.at(device);
  for (const SensorId id : sensors) {
    const Sensor& sensor = rig.sensors[id];
    if (sensor.type != SensorType::camera) continue;
    Camera& camera = cameras_[id];
    if (feed != nullptr && feed->frames.contains(id)) camera.recorded = &feed->frames.at(id);
    if (vision != nullptr && vision->cameras.contains(id)) camera.tracked = &vision->cameras.at(id);
    camera.pool = std::make_shared<FramePool>(
        kFramesPerCamera + (camera.recorded != nullptr ? RecordFeed::Frames::kWaiting : 0) +
            (camera.tracked != nullptr ? FrameMailbox::kMostHeld : 0),
        frame_bytes(sensor));
    if (camera.recorded != nullptr) camera.recorded->pool = camera.pool;
    if (camera.tracked != nullptr) camera.tracked->frames.draw_on(camera.pool);
  }
}

bool Inlet::deliver(const Measurement& measurement) {
  const bool fits = ring_.push(measurement);
  if (!fits) lose(measurement.sensor);
  bell_.ring();
  return fits;
}

Frame* Inlet::take_frame(SensorId camera) {
  Frame* frame = cameras_.at(camera).pool->take();
  if (frame == nullptr) {
    lose(camera);
    return nullptr;
  }
  frame->sensor = camera;
  frame->size = 0;
  return frame;
}

void Inlet::push_frame(Frame& frame) {
  const Camera& camera = cameras_.at(frame.sensor);
  if (frame.size > 0) {
    if (deliver({frame.time_ns, frame.sensor, CameraSample{}}) && camera.tracked != nullptr) {
      if (!camera.tracked->frames.post(frame)) vision_->count_dropped(frame.sensor);
      vision_->tracker_bell.ring();
    }
    if (camera.recorded != nullptr) {
      camera.pool->share(frame);
      if (!camera.recorded->waiting.push(&frame)) camera.pool->give_back(frame);
    }
  }
  camera.pool->give_back(frame);
}

void Inlet::push_tracks(const Arrival& arrival) {
  const SensorId id = arrival.measurement.sensor;
  const Camera& camera = cameras_.at(id);
  if (deliver(arrival.measurement) && camera.tracked != nullptr) {
    if (!camera.tracked->tracks.push(arrival)) vision_->count_dropped(id);
    vision_->tracker_bell.ring();
  }
  if (camera.recorded != nullptr) camera.recorded->tracks.push(arrival);
}

void Inlet::push_ping(const Measurement& stamp, const Ping& ping) {
  if (!ping.is_sound()) {
    lose(stamp.sensor);
    return;
  }
  if (deliver(stamp) && sidescan_ != nullptr) {
    if (!sidescan_->pings.at(stamp.sensor).push(stamp.time_ns, ping)) lose(stamp.sensor);
    sidescan_->bell.ring();
  }
  if (feed_ != nullptr) feed_->pings.at(stamp.sensor).push(stamp.time_ns, ping);
}

void Inlet::trace(Direction direction, TimeNs time_ns, Bytes bytes) {
  if (raw_ != nullptr && !bytes.empty()) raw_->push(time_ns, static_cast<std::uint32_t>(direction), bytes);
}

}  // namespace reckon
