#pragma once

#include "simulator/simulated_sensor.hpp"

namespace reckon {

/// A scenario's dive: what the estimator is told and given, and the truth to hold it against.
class Simulation {
 public:
  explicit Simulation(Scenario scenario);

  [[nodiscard]] const Rig& rig() const { return scenario_.rig; }
  [[nodiscard]] TimeNs end_ns() const { return kSimulationStartNs + to_ns(path_.duration_s()); }
  [[nodiscard]] Kinematics truth(TimeNs time_ns) const {
    return path_.kinematics(to_seconds(time_ns - kSimulationStartNs));
  }
  /// The same each time. The simulation must outlive it.
  [[nodiscard]] std::unique_ptr<MeasurementStream> measurements() const;

 private:
  Scenario scenario_;
  Path path_;
};

}  // namespace reckon
