#pragma once

#include "simulator/camera/renderer.hpp"
#include "simulator/camera/track_source.hpp"

namespace reckon {

/// One camera's frames along a path, each made when it is asked for.
class SimulatedCamera : public MeasurementStream {
 public:
  /// Unless it `renders`, a camera with images gives only their stamps.
  SimulatedCamera(const World& world, SensorId id, bool renders);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override {
    return std::min(1.0, time_s() / world_.path.duration_s());
  }

 private:
  [[nodiscard]] double time_s() const { return static_cast<double>(count_) / sensor_.rate_hz; }

  World world_;
  SensorId id_;
  const Sensor& sensor_;
  const SensorFaults& faults_;
  Random random_;
  std::optional<Renderer> renderer_;
  std::optional<TrackSource> tracks_;
  std::int64_t count_ = 0;
};

}  // namespace reckon
