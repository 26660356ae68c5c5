#include "app/service/filter_loop.hpp"

namespace reckon {
namespace {

constexpr std::chrono::seconds kHealthPeriod{1};
/// A pose that has had no successor for this long no longer counts as valid.
constexpr std::chrono::seconds kStalePose{2};
constexpr double kStaleAltitudeS = 3;
/// A landmark with fewer sightings may be a false one.
constexpr std::uint32_t kSightingsToShow = 3;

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
    if (station_ != nullptr) take_commands();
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
  note_echo(measurement);
  const bool is_beam = measurement.type() == SensorType::profiler &&
                       estimator_.rig().uses(measurement.sensor) && estimator_.is_on(measurement.sensor);
  if (is_beam && vision_ != nullptr && !vision_->beams.push(measurement))
    vision_->count_dropped(measurement.sensor);
  oldest->pop();
  last_input_ = now_;
  return true;
}

void FilterLoop::note_echo(const Measurement& measurement) {
  if (!estimator_.is_on(measurement.sensor) || measurement.time_ns < -kMaxTimeNs ||
      measurement.time_ns > kMaxTimeNs)
    return;
  const auto* dvl = std::get_if<DvlSample>(&measurement.sample);
  if (dvl != nullptr && dvl->valid && dvl->altitude_m > 0 && std::isfinite(dvl->altitude_m)) {
    altitude_m_ = dvl->altitude_m;
    altitude_ns_ = measurement.time_ns;
  } else if (measurement.type() != SensorType::profiler) {
    return;
  }
  if (station_ != nullptr) station_->echoes.push(measurement);
}

void FilterLoop::take_commands() {
  for (; const OperatorCommand* given = station_->commands.front(); station_->commands.pop()) {
    OperatorCommand command = *given;
    command.time_ns = estimator_.command_time_ns();
    std::string_view refusal = refusal_of(command);
    if (refusal.empty() && !estimator_.add(command))
      refusal = "earlier commands still wait for a measurement";
    if (refusal.empty() && feed_ != nullptr) feed_->measurements.push({taken_, now_ns(), {}, command});
    station_->refusals.push(refusal);
  }
}

std::string_view FilterLoop::refusal_of(const OperatorCommand& command) const {
  if (command.switches_sensor()) return {};
  if (!command.moves_vehicle()) {
    if (feed_ == nullptr) return "the vehicle's file names no folder to record in";
    return feed_->measurements.size() == feed_->measurement_capacity
               ? "the recorder is not keeping up with its disk"
               : "";
  }
  const Navigator& settled = estimator_.settled();
  if (!settled.ready() || now_ - last_pose_ >= kStalePose) return "the vehicle has no pose now";
  if (command.kind == CommandKind::zero_depth && settled.last_used_ns(SensorType::depth) == kNever)
    return "no depth sensor has been used";
  if (const auto& origin = settled.frame().origin(); origin && command.kind == CommandKind::give_fix) {
    if (to_north_east(*origin, {command.place[0], command.place[1]}).norm() > kFarthestCommandedM)
      return "it is over 100 km from the origin; check the signs";
  }
  return {};
}

void FilterLoop::on_pose(const PoseEstimate& estimate) {
  const bool has_altitude = std::abs(to_seconds(estimate.time_ns - altitude_ns_)) < kStaleAltitudeS;
  outlet_.poses.push({health_.poses++, estimate, has_altitude ? std::optional(altitude_m_) : std::nullopt});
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
  if (station_ == nullptr || !submap.is_closed) return;
  const Pose T_body_world = body_pose(submap.vehicle, estimator_.rig().tracked_point()).inverse();
  for (const SubmapLandmark& landmark : std::span(submap.landmarks).first(submap.landmark_count)) {
    if (!landmark.goes_on && landmark.sightings >= kSightingsToShow)
      station_->landmarks.push({submap.time_ns, T_body_world * landmark.position_m});
  }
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
    health_.switched_off[id] = !estimator_.is_on(static_cast<SensorId>(id));
    if (health_.switched_off[id]) health_.sensors.at(id).condition = SensorCondition::unused;
  }
  outlet_.health.push(health_);
  outlet_.bell.ring();
}

}  // namespace reckon
