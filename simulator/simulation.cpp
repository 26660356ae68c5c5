#include "simulator/simulation.hpp"

#include "estimator/geometry/rotation.hpp"
#include "simulator/camera/simulated_camera.hpp"
#include "simulator/sidescan/simulated_sidescan.hpp"
#include "simulator/simulated_landmarks.hpp"
#include "simulator/simulated_profiler.hpp"

namespace reckon {
namespace {

ScenePlan flat_scene(const Scenario& scenario) {
  constexpr double kAltitudeM = 3;
  double deepest_m = scenario.path.survey ? scenario.path.survey->depth_m : 0;
  for (const Waypoint& waypoint : scenario.path.waypoints)
    deepest_m = std::max(deepest_m, waypoint.position_m.z());
  return {SeabedPlan{scenario.seabed_depth_m.value_or(deepest_m + kAltitudeM)}};
}

}  // namespace

Simulation::Simulation(Scenario scenario)
    : scenario_(std::move(scenario)),
      path_(scenario_.path),
      scene_(std::make_shared<Scene>(scenario_.scene.value_or(flat_scene(scenario_)), path_, scenario_.seed)),
      objects_(scenario_, *scene_) {
  if (auto& start = scenario_.rig.start) {
    Random random(scenario_.seed, ".start");
    const Pose truth = path_.T_world_body(0);
    const Vec3 error_rad = about_down(to_rpy(truth.rotation).z()) * random.normal(start->attitude_sigma_rad);
    start->T_world_body = {exp_rotation(error_rad) * truth.rotation,
                           truth.translation + random.normal(start->position_sigma_m)};
  }
}

std::unique_ptr<MeasurementStream> Simulation::measurements() const {
  return merge_sensors(true);
}

std::unique_ptr<MeasurementStream> Simulation::measurements_without_images() const {
  return merge_sensors(false);
}

std::unique_ptr<MeasurementStream> Simulation::merge_sensors(bool renders) const {
  std::vector<std::unique_ptr<MeasurementStream>> sensors;
  for (std::size_t k = 0; k < rig().sensors.size(); ++k) {
    const auto id = static_cast<SensorId>(k);
    if (rig().sensors[id].type == SensorType::camera) {
      sensors.push_back(std::make_unique<SimulatedCamera>(world(), id, renders));
    } else if (rig().sensors[id].type == SensorType::profiler) {
      sensors.push_back(std::make_unique<SimulatedProfiler>(world(), id));
    } else if (rig().sensors[id].type == SensorType::landmarks) {
      sensors.push_back(std::make_unique<SimulatedLandmarks>(world(), objects_, id));
    } else if (rig().sensors[id].type == SensorType::sidescan) {
      sensors.push_back(std::make_unique<SimulatedSidescan>(world(), objects_, id));
    } else {
      sensors.push_back(
          std::make_unique<SimulatedSensor>(scenario_, path_, id, scenario_.scene ? scene_.get() : nullptr));
    }
  }
  return std::make_unique<MergedStream>(std::move(sensors));
}

}  // namespace reckon
