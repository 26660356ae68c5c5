#include "estimator/navigation/pacer.hpp"

namespace reckon {
namespace {

int pacing_rank(SensorType type) {
  if (type == SensorType::imu) return 2;
  if (type == SensorType::profiler) return -1;
  return type == SensorType::depth || type == SensorType::fix || sights_landmarks(type) ? 0 : 1;
}

}  // namespace

Pacer::Pacer(const Rig& rig, double patience_s) : rig_(&rig), patience_s_(patience_s) {
  for (const Sensor& sensor : rig.sensors) {
    if (pacing_rank(sensor.type) > pacing_rank(rig.sensors[holder_].type)) {
      holder_ = static_cast<SensorId>(cadences_.size());
    }
    cadences_.emplace_back(sensor.rate_hz);
  }
  holder_ = rig.inertial_sensor().value_or(holder_);
}

bool Pacer::paces(const Measurement& measurement) {
  if (first_ns_ == kNever) first_ns_ = measurement.time_ns;
  newest_ns_ = std::max(newest_ns_, measurement.time_ns);
  cadences_[measurement.sensor].note(measurement.time_ns);
  if (!is_alive(holder_) || outranks(measurement.sensor, holder_)) holder_ = measurement.sensor;
  if (measurement.sensor != holder_ || measurement.time_ns <= paced_ns_) return false;
  paced_ns_ = measurement.time_ns;
  return true;
}

double Pacer::expected_lead_s() const {
  return cadences_[holder_].patience_s(patience_s_);
}

bool Pacer::is_alive(SensorId sensor) const {
  const Cadence& cadence = cadences_[sensor];
  return cadence.heard() ? !cadence.silent(newest_ns_, patience_s_)
                         : to_seconds(newest_ns_ - first_ns_) <= patience_s_;
}

bool Pacer::outranks(SensorId challenger, SensorId holder) const {
  const int lead = pacing_rank(rig_->sensors[challenger].type) - pacing_rank(rig_->sensors[holder].type);
  if (lead != 0) return lead > 0;
  // Clearly faster, or two sensors of one rate would take turns.
  return cadences_[challenger].known() &&
         cadences_[challenger].interval_s() < 0.8 * cadences_[holder].interval_s();
}

}  // namespace reckon
