#include "estimator/estimator.hpp"

#include <stdexcept>

#include "estimator/output/body_estimate.hpp"

namespace reckon {
namespace {

/// Caps the work that late data causes, as a multiple of the filter's own.
constexpr double kRebuildsPerHorizon = 10;
/// A sensor that has been of no use for this long is reported as faulty.
constexpr double kFaultyAfterS = 2;

double horizon_for(const Rig& rig, const Settings& settings) {
  if (rig.sensors.empty()) throw std::invalid_argument("the rig has no sensor");
  return settings.horizon_s + std::ranges::max(rig.sensors, {}, &Sensor::latency_s).latency_s;
}

}  // namespace

Estimator::Estimator(Rig rig, const Settings& settings, EstimatorListener& listener)
    : rig_(std::move(rig)),
      settings_(settings),
      listener_(listener),
      horizon_s_(horizon_for(rig_, settings_)),
      pacer_(rig_, horizon_s_),
      timeline_(settings_.queue_capacity),
      settled_(rig_, settings_),
      present_(rig_, settings_),
      smooth_pose_(settings_),
      refusals_(rig_.sensors.size()) {}

void Estimator::add(const Measurement& measurement) {
  const TimeNs time_ns = measurement.time_ns;
  if (measurement.type() != rig_.sensors.at(measurement.sensor).type || !rig_.uses(measurement.sensor) ||
      time_ns < -kMaxTimeNs || time_ns > kMaxTimeNs) {
    refuse(measurement.sensor);
    return;
  }
  const TimeNs newest_ns = pacer_.newest_ns();
  if (newest_ns != kNever && to_seconds(time_ns - newest_ns) > pacer_.expected_lead_s()) {
    if (leap_guard_.hold(measurement)) {
      for (const Measurement& held : leap_guard_.release()) admit(held);
    }
    return;
  }
  admit(measurement);
  if (time_ns <= newest_ns) return;
  // The old time goes on, so a held stamp is wrong, unless it was merely the first of several to arrive.
  for (const Measurement& held : leap_guard_.release()) {
    if (to_seconds(held.time_ns - time_ns) > pacer_.expected_lead_s()) {
      refuse(held.sensor);
    } else {
      admit(held);
    }
  }
}

void Estimator::finish() {
  for (const Measurement& held : leap_guard_.release()) refuse(held.sensor);
  while (timeline_.size() > 0) settle_oldest();
}

void Estimator::admit(const Measurement& measurement) {
  if (timeline_.full()) {
    settle_oldest();
    ++settled_early_;
  }
  if (timeline_.has_passed(measurement)) {
    refuse(measurement.sensor);
    ++refusals_[measurement.sensor].too_late;
    return;
  }
  const auto place = timeline_.insert(measurement);
  if (!place) {
    refuse(measurement.sensor);
    return;
  }
  refusals_[measurement.sensor].in_a_row = 0;
  const bool paces = pacer_.paces(measurement);
  if (*place < present_count_) {
    ++present_count_;
    present_is_stale_ = true;
  } else if (paces) {
    give_pose(*place);
    const TimeNs horizon_ns = measurement.time_ns - to_ns(horizon_s_);
    while (timeline_.size() > 0 && timeline_[0].measurement.time_ns < horizon_ns) settle_oldest();
  }
}

void Estimator::refuse(SensorId sensor) {
  ++refusals_[sensor].all;
  ++refusals_[sensor].in_a_row;
}

void Estimator::settle_oldest() {
  const Timeline::Entry entry = timeline_.pop();
  const FusionReport report = settled_.process(entry.measurement);
  if (entry.paces) settled_.pose_due();
  if (present_count_ > 0) {
    --present_count_;
  } else {
    present_ = settled_;
    present_is_stale_ = false;
  }
  listener_.on_settled(entry, report);
}

void Estimator::give_pose(std::size_t place) {
  const TimeNs time_ns = timeline_[place].measurement.time_ns;
  if (present_is_stale_ && to_seconds(time_ns - rebuilt_ns_) * kRebuildsPerHorizon >= horizon_s_) {
    present_ = settled_;
    present_count_ = 0;
    present_is_stale_ = false;
    rebuilt_ns_ = time_ns;
  }
  timeline_[place].paces = true;
  for (; present_count_ <= place; ++present_count_) {
    const Timeline::Entry& entry = timeline_[present_count_];
    present_.process(entry.measurement);
    if (entry.paces) present_.pose_due();
  }
  if (!present_.ready()) return;
  PoseEstimate estimate = body_estimate(present_, rig_, settings_);
  heading_floor_.apply(estimate, present_.last_heading_source_ns());
  smooth_pose_.follow(estimate, present_.last_used_ns(SensorType::fix), present_.frame().turned_rad());
  listener_.on_pose(estimate);
}

SensorStatus Estimator::status(SensorId sensor, double idle_s) const {
  SensorStatus status = settled_.status(sensor);
  const Refusals& refusals = refusals_[sensor];
  const Cadence& cadence = pacer_.cadence(sensor);
  status.dropped += refusals.all;
  status.too_late = refusals.too_late;
  status.rate_hz = cadence.heard() && cadence.known() ? 1 / cadence.interval_s() : 0;

  const double patience_s = cadence.patience_s(kFaultyAfterS);
  const bool was_judged = status.used + status.rejected + status.dropped > 0;
  if (!rig_.uses(sensor)) {
    status.condition = SensorCondition::unused;
  } else if (!was_judged) {
    status.condition = SensorCondition::waiting;
  } else if (!cadence.heard() || cadence.age_s(pacer_.newest_ns()) + idle_s > patience_s + horizon_s_) {
    status.condition = refusals.in_a_row > 1 ? SensorCondition::unusable : SensorCondition::silent;
  } else if (status.last.outcome != Outcome::used &&
             to_seconds(settled_.time_ns() - status.last_used_ns) > patience_s) {
    status.condition =
        status.last.outcome == Outcome::rejected ? SensorCondition::rejected : SensorCondition::unusable;
  } else {
    status.condition = SensorCondition::ok;
  }
  return status;
}

}  // namespace reckon
