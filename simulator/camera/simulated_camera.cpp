#include "simulator/camera/simulated_camera.hpp"

#include "simulator/stretches.hpp"

namespace reckon {

SimulatedCamera::SimulatedCamera(const World& world, SensorId id, bool renders)
    : world_(world),
      id_(id),
      sensor_(world.scenario.rig.sensors.at(id)),
      faults_(world.scenario.faults.at(id)),
      random_(world.scenario.seed, sensor_.name) {
  if (gives_tracks(world.scenario, id)) {
    tracks_.emplace(world, id);
  } else if (renders) {
    renderer_.emplace(world, id);
  }
}

std::optional<Arrival> SimulatedCamera::next() {
  while (time_s() <= world_.path.duration_s()) {
    const bool is_dropped =
        random_.chance(faults_.dropout_probability) || is_within(faults_.dropouts_s, time_s());
    const TimeNs stamp_ns = frame_stamp_ns(sensor_, count_++);
    if (is_dropped) continue;
    Arrival arrival{stamp_ns + to_ns(sensor_.latency_s), {stamp_ns, id_, CameraSample{}}};
    if (tracks_) arrival.tracks = std::make_shared<std::vector<TrackedPixel>>(tracks_->at(stamp_ns));
    if (renderer_) arrival.image = std::make_shared<ImageFile>(renderer_->render(stamp_ns).file());
    return arrival;
  }
  return std::nullopt;
}

}  // namespace reckon
