#pragma once

#include "common/measurement_stream.hpp"
#include "simulator/path.hpp"
#include "simulator/random.hpp"

namespace reckon {

class Scene;

/// The stamp of a simulated dive's first instant.
inline constexpr TimeNs kSimulationStartNs = 1'000'000'000'000;
/// How much noisier than the rest an outlier is.
inline constexpr double kOutlierSigmas = 50;

/// One sensor's measurements along a path.
class SimulatedSensor : public MeasurementStream {
 public:
  /// Of a type that sees nothing about it. `scenario`, `path` and `scene` must outlive it.
  SimulatedSensor(const Scenario& scenario, const Path& path, SensorId id, const Scene* scene = nullptr);

  std::optional<Arrival> next() override;
  [[nodiscard]] double progress() const override { return std::min(1.0, time_s() / path_.duration_s()); }

 private:
  [[nodiscard]] double time_s() const { return phase_s_ + static_cast<double>(count_) / sensor_.rate_hz; }
  Sample measure(const Kinematics& truth);
  Triple read_inertial(const Vec3& truth, const InertialNoise& noise, Vec3& bias);
  [[nodiscard]] double altitude_m(const Kinematics& truth) const;

  const Scenario& scenario_;
  const Path& path_;
  const Scene* scene_;
  SensorId id_;
  const Sensor& sensor_;
  const SensorFaults& faults_;
  Earth earth_;
  Random random_;
  double phase_s_ = 0;
  std::int64_t count_ = 0;
  Vec3 gyro_bias_;
  Vec3 accel_bias_;
  double heading_offset_rad_;
  /// The cosine and sine terms of the deviation, as hard iron makes it.
  Vec2 deviation_rad_;
  double scale_error_;
  Vec3 velocity_bias_m_s_ = Vec3::Zero();
};

}  // namespace reckon
