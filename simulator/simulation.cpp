#include "simulator/simulation.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {

Simulation::Simulation(Scenario scenario) : scenario_(std::move(scenario)), path_(scenario_.path) {
  if (auto& start = scenario_.rig.start) {
    Random random(scenario_.seed, ".start");
    const Pose truth = path_.T_world_body(0);
    const Vec3 error_rad = about_down(to_rpy(truth.rotation).z()) * random.normal(start->attitude_sigma_rad);
    start->T_world_body = {exp_rotation(error_rad) * truth.rotation,
                           truth.translation + random.normal(start->position_sigma_m)};
  }
}

std::unique_ptr<MeasurementStream> Simulation::measurements() const {
  std::vector<std::unique_ptr<MeasurementStream>> sensors;
  for (std::size_t id = 0; id < rig().sensors.size(); ++id) {
    sensors.push_back(std::make_unique<SimulatedSensor>(scenario_, path_, static_cast<SensorId>(id)));
  }
  return std::make_unique<MergedStream>(std::move(sensors));
}

}  // namespace reckon
