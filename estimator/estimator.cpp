#include "estimator/estimator.hpp"

#include <stdexcept>
#include <utility>

#include "estimator/output/body_estimate.hpp"

namespace reckon {
namespace {

/// Caps the work that late data causes, as a multiple of the filter's own.
constexpr double kRebuildsPerHorizon = 10;
/// A sensor that has been of no use for this long is reported as faulty.
constexpr double kFaultyAfterS = 2;
/// The horizon waits this much longer for the answer to a prior, whose loss would cost the whole window.
constexpr double kWindowPatienceS = 1.5;
/// A frame waits for an IMU or gyro that has been quiet for less than this.
constexpr double kInertialPatienceS = 0.3;
/// How often the mapper hears of a submap that is still open.
constexpr double kSubmapReportS = 5;

std::size_t window_slots(const Rig& rig, double horizon_s) {
  const auto camera = rig.find(SensorType::camera);
  if (!camera) return 0;
  const double rate_hz = rig.sensors[*camera].rate_hz > 0 ? rig.sensors[*camera].rate_hz : 30;
  return static_cast<std::size_t>(std::min(1.2 * horizon_s * rate_hz + 6, 300.0));
}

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
      recent_(rig_, settings_),
      windows_(window_slots(rig_, horizon_s_), WindowUpdate(settings_.max_keyframes)),
      smooth_pose_(settings_),
      map_corrector_(settings_),
      refusals_(rig_.sensors.size()) {
  if (const OpenSubmap* open = settled_.open_submap())
    submap_ = Submap(open->shared_parameters(), settings_.max_landmarks,
                     maps_patches(rig_, settings_) ? OpenSubmap::kMaxViews : 0);
}

void Estimator::add(const Measurement& measurement) {
  const TimeNs time_ns = measurement.time_ns;
  if (!measurement.fits(rig_.sensors.at(measurement.sensor).type) || !rig_.uses(measurement.sensor) ||
      time_ns < -kMaxTimeNs || time_ns > kMaxTimeNs) {
    refuse(measurement.sensor);
    return;
  }
  if (measurement.type() == SensorType::profiler || measurement.type() == SensorType::sidescan) {
    pacer_.hear(measurement);
    if (measurement.type() == SensorType::profiler && !is_on(measurement.sensor)) refuse(measurement.sensor);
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

bool Estimator::add(const OperatorCommand& command) {
  if (commands_.full()) return false;
  commands_.push(command);
  return true;
}

void Estimator::obey(const OperatorCommand& command) {
  if (command.switches_sensor()) {
    const bool is_off = command.kind == CommandKind::sensor_off;
    refusals_.at(command.sensor).is_off = is_off;
    // The second of a pair is of no use alone.
    if (const auto second = rig_.second_camera(); second && command.sensor == rig_.find(SensorType::camera))
      refusals_[*second].is_off = is_off;
  } else if (command.moves_vehicle()) {
    if (const auto place = insert({command.time_ns, 0, SidescanSample{}}, nullptr))
      timeline_[*place].command = command;
  }
}

void Estimator::finish() {
  for (const Measurement& held : leap_guard_.release()) refuse(held.sensor);
  while (timeline_.size() > 0) settle_oldest();
  report_submap(true);
}

bool Estimator::window_prior(TimeNs time_ns, WindowPrior& prior) {
  if (const auto inertial = rig_.inertial_sensor()) {
    const Cadence& cadence = pacer_.cadence(*inertial);
    // A stamp far ahead of everything is wrong, and is not waited for.
    if (cadence.heard() && cadence.last_ns() < time_ns && !cadence.silent(time_ns, kWindowPatienceS) &&
        !cadence.silent(pacer_.newest_ns(), kInertialPatienceS)) {
      return false;
    }
  }
  prior.count = 0;
  const bool leaps = to_seconds(time_ns - pacer_.newest_ns()) > pacer_.expected_lead_s() + kWindowPatienceS;
  const auto camera = rig_.find(SensorType::camera);
  if (!camera || !is_on(*camera) || leaps ||
      timeline_.has_passed({time_ns, 0, CameraSample{}}, windows_.data())) {
    return true;
  }
  recent_after(timeline_.count_before_window(time_ns)).give_prior(time_ns, time_offset_s_, prior);
  if (prior.count > 0) {
    time_offset_s_ = prior.time_offset_s;
    awaited_ns_ = time_ns;
  }
  return true;
}

void Estimator::add(const WindowUpdate& update) {
  const auto camera = rig_.find(SensorType::camera);
  if (!camera) return;
  if (!is_on(*camera)) {
    // The frame's own sample has been counted as dropped.
    awaited_ns_ = kNever;
    return;
  }
  if (std::exchange(awaited_ns_, kNever) != update.time_ns || update.time_ns == kNever) {
    refuse(*camera);
    if (const auto second = rig_.second_camera()) refuse(*second);
    return;
  }
  // One slot more than are waiting: the last update is read even after it has settled.
  for (; windows_added_ - windows_settled_ + 1 >= windows_.size(); ++settled_early_) settle_oldest();
  WindowUpdate& slot = windows_[windows_added_ % windows_.size()];
  slot = update;
  if (!insert({update.time_ns, *camera, CameraSample{}}, &slot)) return;
  ++windows_added_;
  rebuild_present();
}

void Estimator::admit(const Measurement& measurement) {
  while (const auto command = commands_.pop_before(measurement.time_ns)) obey(*command);
  if (!is_on(measurement.sensor)) {
    refuse(measurement.sensor);
    return;
  }
  // A frame's sample has no other job than to pace.
  const bool is_frame = measurement.type() == SensorType::camera;
  if (is_frame && (!pacer_.paces(measurement) || timeline_.has_passed(measurement))) return;
  const auto place = insert(measurement, nullptr);
  if (!place || !(is_frame || pacer_.paces(measurement))) return;
  give_pose(*place);
  TimeNs horizon_ns = measurement.time_ns - to_ns(horizon_s_);
  if (awaited_ns_ != kNever)
    horizon_ns = std::clamp(awaited_ns_, horizon_ns - to_ns(kWindowPatienceS), horizon_ns);
  while (timeline_.size() > 0 && timeline_[0].measurement.time_ns < horizon_ns) settle_oldest();
}

std::optional<std::size_t> Estimator::insert(const Measurement& measurement, const WindowUpdate* window) {
  if (timeline_.full()) {
    settle_oldest();
    ++settled_early_;
  }
  const bool too_late = timeline_.has_passed(measurement, window);
  const auto place = too_late ? std::nullopt : timeline_.insert(measurement, window);
  if (!place) {
    refuse(measurement.sensor);
    refusals_[measurement.sensor].too_late += too_late ? 1 : 0;
    return std::nullopt;
  }
  refusals_[measurement.sensor].in_a_row = 0;
  if (*place < present_count_) {
    ++present_count_;
    present_is_stale_ = true;
  }
  if (*place < recent_count_ || measurement.time_ns < recent_.time_ns()) recent_is_stale_ = true;
  return place;
}

void Estimator::refuse(SensorId sensor) {
  ++refusals_[sensor].all;
  ++refusals_[sensor].in_a_row;
}

void Estimator::settle_oldest() {
  const Timeline::Entry entry = timeline_.pop();
  const FusionReport report = settled_.process(entry);
  windows_settled_ += entry.window != nullptr ? 1 : 0;
  present_is_behind_ = present_is_behind_ || present_count_ == 0;
  recent_is_stale_ = recent_is_stale_ || recent_count_ == 0;
  present_count_ -= present_count_ > 0 ? 1 : 0;
  recent_count_ -= recent_count_ > 0 ? 1 : 0;
  listener_.on_settled(entry, report);
  if (!entry.scan_goes_on) report_submap(false);
}

void Estimator::report_submap(bool is_last) {
  const OpenSubmap* open = settled_.open_submap();
  if (open == nullptr || !open->is_open()) return;
  const bool is_due =
      to_seconds(settled_.time_ns() - std::max(submap_.time_ns, open->start_ns())) >= kSubmapReportS ||
      open->last_view_ns() >
          (submap_.view_count > 0 ? submap_.views[submap_.view_count - 1].time_ns : kNever);
  if (is_last ? open->is_closed() : !open->is_closed() && !is_due) return;
  settled_.describe_submap(submap_);
  submap_.is_closed = submap_.is_closed || is_last;
  listener_.on_submap(submap_);
}

Navigator& Estimator::recent_after(std::size_t count) {
  if (std::exchange(recent_is_stale_, false) || recent_count_ > count) {
    recent_ = settled_;
    recent_count_ = 0;
  }
  for (; recent_count_ < count; ++recent_count_) recent_.process(timeline_.due(recent_count_));
  return recent_;
}

void Estimator::rebuild_present() {
  present_count_ = 0;
  present_is_stale_ = present_is_behind_ = false;
  if (windows_added_ == 0) {
    present_ = settled_;
    return;
  }
  const WindowUpdate& last = windows_[(windows_added_ - 1) % windows_.size()];
  if (windows_added_ > windows_settled_) present_count_ = timeline_.count_before_window(last.time_ns) + 1;
  present_ = present_count_ > 0 ? recent_after(present_count_) : settled_;
  present_.preview(last);
}

void Estimator::give_pose(std::size_t place) {
  const TimeNs time_ns = timeline_[place].measurement.time_ns;
  if (present_is_behind_) {
    rebuild_present();
  } else if (present_is_stale_ && to_seconds(time_ns - rebuilt_ns_) * kRebuildsPerHorizon >= horizon_s_) {
    rebuild_present();
    rebuilt_ns_ = time_ns;
  }
  if (place < present_count_) {
    // A frame has taken the present past this measurement. The pose is then the frame's.
    if (present_.time_ns() <= pose_ns_) return;
    timeline_[present_count_ - 1].paces = true;
    present_.pose_due();
    recent_is_stale_ = recent_is_stale_ || !recent_.ready();
  } else {
    timeline_[place].paces = true;
    for (; present_count_ <= place; ++present_count_) present_.process(timeline_.due(present_count_));
  }
  if (!present_.ready() || present_.time_ns() <= pose_ns_) return;
  pose_ns_ = present_.time_ns();
  PoseEstimate estimate = body_estimate(present_, rig_, settings_);
  heading_floor_.apply(estimate, present_.last_heading_source_ns());
  smooth_pose_.follow(estimate, present_.last_placed_ns(), present_.frame().turned_rad());
  map_corrector_.apply(estimate, present_.frame());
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
  if (!rig_.uses(sensor) || (rig_.sensors[sensor].type == SensorType::camera && !settings_.visual_odometry)) {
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
