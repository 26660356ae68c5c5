#pragma once

#include <map>

#include "common/measurement_stream.hpp"
#include "simulator/object_field.hpp"
#include "simulator/random.hpp"
#include "simulator/world.hpp"

namespace reckon {

/// Sightings of a scenario's objects, and of things that are not there. Nothing hides an object.
class SimulatedLandmarks : public MeasurementStream {
 public:
  /// `objects` must outlive it.
  SimulatedLandmarks(const World& world, const ObjectField& objects, SensorId id);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override {
    return std::min(1.0, scan_s(scans_) / world_.path.duration_s());
  }

 private:
  [[nodiscard]] double scan_s(std::int64_t scan) const {
    return (phase_ + static_cast<double>(scan)) / sensor_.rate_hz;
  }
  [[nodiscard]] Pose T_world_sensor(double time_s) const {
    return world_.path.T_world_body(time_s) * sensor_.T_body_sensor;
  }
  [[nodiscard]] std::optional<LandmarkSample> in_view(const Pose& T_sensor_world, const Vec3& point_m) const;
  [[nodiscard]] double passing_s(const Vec3& point_m, double before_s, double after_s) const;
  void scan();
  void sight(double time_s, const Pose& T_sensor_world, std::size_t object);
  void imagine(double time_s);
  void report(double time_s, LandmarkSample sample);

  World world_;
  const ObjectField& objects_;
  SensorId id_;
  const Sensor& sensor_;
  const SensorFaults& faults_;
  const SightingPlan& plan_;
  Random random_;
  /// In scans.
  double phase_;
  std::int64_t scans_ = 0;
  std::vector<std::size_t> near_;
  /// By time and then by bearing, so that a scan's order tells nothing of what is what.
  std::multimap<std::pair<double, double>, LandmarkSample> waiting_;
};

}  // namespace reckon
