#pragma once

#include "common/measurement_stream.hpp"
#include "simulator/random.hpp"
#include "simulator/world.hpp"

namespace reckon {

/// A sonar whose one beam turns about the sensor's z. Each beam is cast from the pose of its own instant.
class SimulatedProfiler : public MeasurementStream {
 public:
  SimulatedProfiler(const World& world, SensorId id);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override {
    return std::min(1.0, time_s() / world_.path.duration_s());
  }

 private:
  [[nodiscard]] double time_s() const { return (phase_ + static_cast<double>(count_)) / rate_hz_; }
  /// What is reported of a wall at `true_m`, which may be kNoHit.
  double echo_m(double true_m);

  World world_;
  SensorId id_;
  const Sensor& sensor_;
  const SensorFaults& faults_;
  Random random_;
  double rate_hz_;
  /// In beams.
  double phase_;
  std::int64_t count_ = 0;
};

}  // namespace reckon
