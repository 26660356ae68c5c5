#include "app/service/filter_loop.hpp"

namespace reckon {
namespace {

constexpr std::chrono::seconds kHealthPeriod{1};
/// A pose that has had no successor for this long no longer counts as valid.
constexpr std::chrono::seconds kStalePose{2};

}  // namespace

void FilterLoop::run(const std::stop_token& stop) {
  begun_ = last_input_ = Clock::now();
  Clock::time_point health_due = begun_;
  while (true) {
    // Read before the rings, so that nothing pushed before the stop is left in them.
    const bool stopping = stop.stop_requested();
    now_ = Clock::now();
    if (now_ >= health_due) {
      report_health(false);
      health_due = std::max(health_due + kHealthPeriod, now_);
    }
    if (const MapCorrection* correction = mapping_ != nullptr ? mapping_->take_answer() : nullptr) {
      estimator_.correct(*correction);
      if (smoothing_ != nullptr) smoothing_->correction.write(*correction);
    }
    if (take_one()) continue;
    if (vision_ != nullptr && vision_->window.serve(estimator_, now_ns())) continue;
    if (stopping) break;
    const TimeNs vision_due_ns = vision_ != nullptr ? vision_->window.due_ns() : kMaxTimeNs;
    bell_.wait(std::min(health_due - now_, std::chrono::nanoseconds(vision_due_ns - now_ns())));
  }
  estimator_.finish();
  report_health(true);
}

bool FilterLoop::take_one() {
  SpscRing<Measurement>* oldest = nullptr;
  for (Inlet& inlet : inlets_) {
    const Measurement* front = inlet.ring().front();
    if (front != nullptr && (oldest == nullptr || front->time_ns < oldest->front()->time_ns))
      oldest = &inlet.ring();
  }
  if (oldest == nullptr) return false;
  const Measurement& measurement = *oldest->front();
  if (feed_ != nullptr) feed_->measurements.push({taken_++, now_ns(), measurement});
  estimator_.add(measurement);
  const bool is_beam =
      measurement.type() == SensorType::profiler && estimator_.rig().uses(measurement.sensor);
  if (is_beam && vision_ != nullptr && !vision_->beams.push(measurement))
    vision_->count_dropped(measurement.sensor);
  oldest->pop();
  last_input_ = now_;
  return true;
}

void FilterLoop::on_pose(const PoseEstimate& estimate) {
  outlet_.poses.push({health_.poses++, estimate});
  outlet_.bell.ring();
  if (vision_ != nullptr) vision_->turns.push({estimate.time_ns, estimate.rate_body});
  health_.pose_time_ns = estimate.time_ns;
  last_pose_valid_ = estimate.valid();
  last_pose_ = now_;
}

void FilterLoop::on_settled(const Timeline::Entry& entry, const FusionReport& /*report*/) {
  if (smoothing_ != nullptr) smoothing_->offer(entry, estimator_.settled());
}

void FilterLoop::on_submap(const Submap& submap) {
  if (mapping_ != nullptr) mapping_->offer(submap, estimator_.settled().frame().origin());
}

void FilterLoop::report_health(bool stopping) {
  using Seconds = std::chrono::duration<double>;
  health_.uptime_s = Seconds(now_ - begun_).count();
  health_.pose_valid = last_pose_valid_ && !stopping && now_ - last_pose_ < kStalePose;
  health_.stopping = stopping;
  health_.poses_dropped = outlet_.poses.dropped();
  health_.settled_early = estimator_.settled_early();
  for (std::size_t id = 0; id < estimator_.rig().sensors.size(); ++id) {
    health_.sensors.at(id) =
        estimator_.status(static_cast<SensorId>(id), Seconds(now_ - last_input_).count());
  }
  outlet_.health.push(health_);
  outlet_.bell.ring();
}

}  // namespace reckon
