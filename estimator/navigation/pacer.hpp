#pragma once

#include <vector>

#include "estimator/cadence.hpp"
#include "estimator/rig.hpp"

namespace reckon {

/// Follows each sensor's rate, and picks the one whose measurements a pose goes out with: the IMU, or else
/// the fastest motion sensor that is not silent, or else whatever is left.
class Pacer {
 public:
  /// A sensor that lags the others by `patience_s`, and by several of its own intervals, is silent.
  Pacer(const Rig& rig, double patience_s);

  /// Notes an arrival, and says whether a pose is due at its time.
  bool paces(const Measurement& measurement);
  /// Notes the arrival of a measurement that never paces.
  void hear(const Measurement& measurement) { cadences_[measurement.sensor].note(measurement.time_ns); }

  [[nodiscard]] const Cadence& cadence(SensorId sensor) const { return cadences_[sensor]; }
  /// The newest stamp of any sensor.
  [[nodiscard]] TimeNs newest_ns() const { return newest_ns_; }
  /// How far beyond the newest stamp the next one can be expected.
  [[nodiscard]] double expected_lead_s() const;

 private:
  [[nodiscard]] bool is_alive(SensorId sensor) const;
  [[nodiscard]] bool outranks(SensorId challenger, SensorId holder) const;

  const Rig* rig_;
  double patience_s_;
  std::vector<Cadence> cadences_;
  SensorId holder_ = 0;
  TimeNs first_ns_ = kNever;
  TimeNs newest_ns_ = kNever;
  TimeNs paced_ns_ = kNever;
};

}  // namespace reckon
