#pragma once

#include "common/measurement_stream.hpp"
#include "simulator/random.hpp"
#include "simulator/sidescan/transducer.hpp"

namespace reckon {

/// A side-scan's pings, each from the pose at its stamp.
class SimulatedSidescan : public MeasurementStream {
 public:
  /// `objects` must outlive it.
  SimulatedSidescan(const World& world, const ObjectField& objects, SensorId id);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override { return std::min(1.0, time_s() / path_.duration_s()); }

 private:
  [[nodiscard]] double time_s() const { return (phase_ + static_cast<double>(count_)) / sensor_.rate_hz; }
  /// `side` is −1 for port and 1 for starboard.
  EchoLine listen(const Pose& T_world_sensor, int side, double noise, Dice dice);

  const Path& path_;
  SensorId id_;
  const Sensor& sensor_;
  const SensorFaults& faults_;
  SonarGround ground_;
  Transducer transducer_;
  Random random_;
  /// In pings.
  double phase_;
  std::int64_t count_ = 0;
  Swath bare_;
  Swath with_objects_;
};

}  // namespace reckon
