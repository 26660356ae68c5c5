#pragma once

#include "simulator/camera/true_camera.hpp"
#include "simulator/object_field.hpp"
#include "simulator/simulated_sensor.hpp"
#include "simulator/world.hpp"

namespace reckon {

/// A scenario's dive: what the estimator is told and given, and the truth to hold it against.
class Simulation {
 public:
  /// Throws an InputError for a scene's file that is unfit, and for objects that do not fit on their area.
  explicit Simulation(Scenario scenario);

  [[nodiscard]] const Rig& rig() const { return scenario_.rig; }
  [[nodiscard]] TimeNs end_ns() const { return kSimulationStartNs + to_ns(path_.duration_s()); }
  [[nodiscard]] Kinematics truth(TimeNs time_ns) const {
    return path_.kinematics(to_seconds(time_ns - kSimulationStartNs));
  }
  /// The same each time. The simulation must outlive it.
  [[nodiscard]] std::unique_ptr<MeasurementStream> measurements() const;
  /// The same, but with only the stamps of images: a Renderer can make those.
  [[nodiscard]] std::unique_ptr<MeasurementStream> measurements_without_images() const;

  [[nodiscard]] const Scene& scene() const { return *scene_; }
  /// A sighting's identity is a place in this list.
  [[nodiscard]] const std::vector<SeabedObject>& objects() const { return objects_.all(); }
  [[nodiscard]] World world() const { return {scenario_, path_, *scene_}; }
  [[nodiscard]] TrueCamera true_camera(SensorId id) const { return {scenario_, id}; }
  /// The true pose from which the frame with this stamp was taken.
  [[nodiscard]] Pose T_world_camera(SensorId id, TimeNs stamp_ns) const {
    return true_camera(id).T_world_camera(path_, stamp_ns);
  }

 private:
  [[nodiscard]] std::unique_ptr<MeasurementStream> merge_sensors(bool renders) const;

  Scenario scenario_;
  Path path_;
  std::shared_ptr<const Scene> scene_;
  ObjectField objects_;
};

}  // namespace reckon
