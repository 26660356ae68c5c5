#include "simulator/camera/true_camera.hpp"

#include "simulator/simulated_sensor.hpp"

namespace reckon {

TrueCamera::TrueCamera(const Scenario& scenario, SensorId id)
    : T_body_camera(scenario.rig.sensors.at(id).T_body_sensor) {
  const std::vector<Sensor>& sensors = scenario.rig.sensors;
  const auto settle = [&](const GivenOrDrawn& error, const std::string& name, double sigma) {
    return error.draw ? Random(scenario.seed, name).normal(sigma) : error.value;
  };
  const SensorId leader = leading_camera(scenario.rig, id);
  const CameraPlan& plan = scenario.faults.at(id).camera;
  const SensorId timer = plan.time_offset_s ? id : leader;
  time_offset_s = settle(scenario.faults.at(timer).camera.time_offset_s.value_or(GivenOrDrawn()),
                         sensors[timer].name + "/time offset", sensors[timer].time_offset_sigma_s);
  T_body_camera.translation +=
      settle(plan.baseline_error, sensors[id].name + "/baseline", sensors[id].scale_sigma) *
      (T_body_camera.translation - sensors[leader].T_body_sensor.translation);
}

double TrueCamera::exposure_s(TimeNs stamp_ns) const {
  return to_seconds(stamp_ns - kSimulationStartNs) + time_offset_s;
}

SensorId leading_camera(const Rig& rig, SensorId id) {
  return id == rig.second_camera() ? rig.find(SensorType::camera).value_or(id) : id;
}

bool gives_tracks(const Scenario& scenario, SensorId id) {
  return scenario.faults.at(leading_camera(scenario.rig, id)).camera.tracks.has_value();
}

TimeNs frame_stamp_ns(const Sensor& camera, std::int64_t number) {
  return kSimulationStartNs + to_ns(static_cast<double>(number) / camera.rate_hz);
}

}  // namespace reckon
