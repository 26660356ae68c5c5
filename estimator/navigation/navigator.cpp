#include "estimator/navigation/navigator.hpp"

#include "estimator/aiding/plausibility.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// How long the estimate stays suspect after it has given way to a sensor.
constexpr double kShakenS = 30;
/// Sensors of two kinds that fall out with the estimate within this time of each other share a cause.
constexpr double kCommonCauseS = 1.5;
/// No vehicle is this fast: the estimate has run away, further than a linear update can bring it back.
constexpr double kDivergedMS = 40;
/// Over less than this, the IMU's error is lost in that of the cameras.
constexpr double kCoastedS = 0.5;
constexpr double kLongestGapS = 10;

/// Views tell the filter nothing, so a smoother's needs no submaps for their sake.
bool holds_submaps(const Rig& rig, const Settings& settings, bool for_smoother) {
  return for_smoother ? rig.sights_landmarks() : has_submaps(rig, settings);
}

FilterCapacity capacity_for(const Rig& rig, const Settings& settings, bool for_smoother) {
  FilterCapacity capacity{0, settings.max_keyframes, settings.max_landmarks, for_smoother};
  if (rig.has(SensorType::camera)) {
    capacity.parameters = CameraAid::kParameterCount;
    // The last frame stays until the next has been fused.
    capacity.keyframes = window_capacity(settings.max_keyframes) + 1;
  }
  for (const Sensor& sensor : rig.sensors) {
    if (sensor.type == SensorType::ahrs) capacity.parameters += AttitudeAid::kParameterCount;
    if (sensor.type == SensorType::dvl) capacity.parameters += DvlAid::parameter_count(sensor);
  }
  if (holds_submaps(rig, settings, for_smoother)) {
    capacity.starts = 1;
    if (maps_patches(rig, settings) && !for_smoother) capacity.views = OpenSubmap::kMaxViews;
    if (!for_smoother) capacity.parameters += OpenSubmap::parameter_count(capacity.parameters);
  }
  return capacity;
}

bool is_inertial(const Measurement& measurement) {
  return measurement.type() == SensorType::imu || measurement.type() == SensorType::gyro;
}

}  // namespace

bool maps_patches(const Rig& rig, const Settings& settings) {
  return settings.map_patches && rig.second_camera().has_value();
}

bool has_submaps(const Rig& rig, const Settings& settings) {
  return rig.sights_landmarks() || maps_patches(rig, settings);
}

Navigator::Navigator(const Rig& rig, const Settings& settings, bool for_smoother)
    : rig_(&rig),
      settings_(&settings),
      starter_(rig, settings),
      filter_(capacity_for(rig, settings, for_smoother)),
      propagator_(rig, settings),
      frame_(rig),
      aids_(rig.sensors.size()),
      status_(rig.sensors.size()) {
  const Vec3 point = rig.tracked_point();
  for (std::size_t id = 0; id < aids_.size(); ++id) {
    const Sensor& sensor = rig.sensors[id];
    if (sensor.type == SensorType::ahrs) aids_[id].emplace<AttitudeAid>(sensor, filter_);
    if (sensor.type == SensorType::dvl) aids_[id].emplace<DvlAid>(sensor, point, filter_);
    if (sensor.type == SensorType::depth) aids_[id].emplace<DepthAid>(sensor, point);
    if (sensor.type == SensorType::fix) aids_[id].emplace<FixAid>(sensor, rig);
  }
  if (rig.has(SensorType::camera)) camera_.emplace(rig, filter_, !for_smoother);
  if (holds_submaps(rig, settings, for_smoother)) landmarks_.emplace(rig, settings, filter_, !for_smoother);
}

FusionReport Navigator::process(const Measurement& measurement) {
  advance(measurement);
  return fuse(measurement);
}

FusionReport Navigator::process(const Timeline::Entry& entry) {
  advance(entry.measurement);
  const FusionReport report = fuse(entry);
  if (entry.paces) pose_due();
  return report;
}

void Navigator::advance(const Measurement& measurement) {
  const bool plausible = is_plausible(measurement.sample);
  if (stage_ != Stage::levelling) {
    if (landmarks_) landmarks_->submap().reopen(time_ns(), filter_);
    if (plausible && is_inertial(measurement)) {
      propagator_.integrate(filter_, frame_.earth(), measurement);
    } else {
      propagator_.advance(filter_, frame_.earth(), measurement.time_ns);
    }
    if (awaits_level_ || !(filter_.nav().v_world.norm() < kDivergedMS)) restart();
    if (landmarks_) landmarks_->expire(time_ns(), filter_);
    // Until north is known, fixes only move the frame.
    const TimeNs fix_ns = frame_.has_heading() ? last_used_ns(SensorType::fix) : kNever;
    const TimeNs aided_ns = std::max({last_used_ns(SensorType::dvl), last_used_ns(SensorType::camera), fix_ns,
                                      landmarks_ ? landmarks_->matched_ns() : kNever});
    // The level prior holds an IMU through the gaps of a survey camera, and leaves them to be smoothed.
    if (!camera_ || !propagator_.senses_force() ||
        (to_seconds(time_ns() - aided_ns) > kLongestGapS &&
         starter_.has_waited(time_ns() - to_ns(kLongestGapS))))
      speed_prior_.apply(filter_, time_ns(), aided_ns);
    if (propagator_.senses_force()) level_prior_.apply(filter_, propagator_, aided_ns);
    return;
  }
  if (!plausible) return;
  if (is_inertial(measurement)) propagator_.hold(measurement);
  if (const auto initial = starter_.offer(measurement)) {
    filter_.start(initial->state, initial->covariance + propagator_.bias_prior());
    propagator_.start_at(measurement.time_ns);
    stage_ = Stage::placing;
  }
}

FusionReport Navigator::fuse(const Measurement& measurement) {
  FusionReport report;
  // These are judged by the window.
  if (measurement.type() == SensorType::camera || measurement.type() == SensorType::profiler) return report;
  if (measurement.type() == SensorType::landmarks) return fuse_sighting(measurement, false);
  if (!is_plausible(measurement.sample) || (stage_ == Stage::levelling && !is_inertial(measurement))) {
    report.outcome = Outcome::dropped;
  } else if (is_inertial(measurement)) {
    report.noise_factor = propagator_.noise_factor();
  } else {
    report = apply_aid(measurement);
  }
  status_[measurement.sensor].count(measurement.time_ns, report);
  if (report.recovered) recovered_ns_ = measurement.time_ns;
  return report;
}

FusionReport Navigator::fuse(const Timeline::Entry& entry) {
  if (entry.command) {
    obey(*entry.command);
    return {};
  }
  if (entry.scan_goes_on) return fuse_sighting(entry.measurement, true);
  if (entry.window == nullptr) {
    const FusionReport report = fuse(entry.measurement);
    if (landmarks_ && ready()) landmarks_->submap().review(time_ns(), filter_);
    return report;
  }
  FusionReport report{.outcome = Outcome::dropped};
  if (camera_ && stage_ != Stage::levelling) report = camera_->fuse(*entry.window, filter_, propagator_);
  if (const WindowUpdate& update = *entry.window; camera_ && landmarks_ && update.view_stamp_ns != kNever) {
    // At a known start the first view comes before any pose has been asked for.
    if (!landmarks_->submap().is_open() && (ready() || (rig_->start && pose_due())))
      landmarks_->submap().review(time_ns(), filter_);
    landmarks_->submap().add_view(
        update.view_stamp_ns, camera_->source_at(update.time_ns, update.time_offset_s, filter_, propagator_),
        filter_);
  }
  // The IMU alone has carried the vehicle since the last frame, so the frame shows how good it really is.
  const TimeNs aided_ns = std::max(last_used_ns(SensorType::camera), last_used_ns(SensorType::dvl));
  if (report.outcome == Outcome::used && report.size == 3 && to_seconds(time_ns() - aided_ns) >= kCoastedS)
    propagator_.note_miss(to_vec(report.innovation).cwiseQuotient(to_vec(report.innovation_sigma)));
  count_window(*entry.window, report);
  if (report.recovered) recovered_ns_ = entry.window->time_ns;
  return report;
}

FusionReport Navigator::fuse_sighting(const Measurement& measurement, bool scan_goes_on) {
  SensorStatus& status = status_[measurement.sensor];
  const FusionReport dropped{.outcome = Outcome::dropped};
  // Before the first pose the frame is not yet placed.
  const bool can_map = landmarks_ && ready();
  if (!can_map || !is_plausible(measurement.sample) || !landmarks_->collect(measurement)) {
    status.count(measurement.time_ns, dropped);
  }
  return can_map && !scan_goes_on ? landmarks_->fuse(measurement.sensor, context_for(measurement), status)
                                  : dropped;
}

void Navigator::count_window(const WindowUpdate& update, const FusionReport& report) {
  if (const auto first = rig_->find(SensorType::camera)) status_[*first].count(update.time_ns, report);
  if (const auto second = rig_->second_camera()) {
    status_[*second].count(update.time_ns,
                           update.stereo ? report : FusionReport{.outcome = Outcome::dropped});
  }
  if (const auto profiler = rig_->find(SensorType::profiler)) {
    // The used come last, since the last one decides the sensor's condition.
    for (const auto& [count, outcome] :
         {std::pair(update.beams_dropped, Outcome::dropped),
          std::pair(update.beams_rejected, Outcome::rejected), std::pair(update.beams_used, Outcome::used)}) {
      for (std::uint32_t beam = 0; beam < count; ++beam) status_[*profiler].count(update.time_ns, {outcome});
    }
  }
}

void Navigator::give_prior(TimeNs time_ns, double time_offset_s, WindowPrior& prior) {
  prior.count = 0;
  if (!camera_) return;
  advance({time_ns, 0, CameraSample{}});
  if (stage_ != Stage::levelling) camera_->give_prior(time_ns, time_offset_s, filter_, propagator_, prior);
}

void Navigator::preview(const WindowUpdate& update) {
  if (camera_) camera_->preview(update, filter_);
}

void Navigator::shed_views() {
  if (holds_submaps(*rig_, *settings_, true)) return;
  landmarks_.reset();
  for (std::size_t k = filter_.map().size(); k-- > 0;) {
    if (const MapState& item = filter_.map()[k]; item.kind != MapState::Kind::keyframe)
      filter_.remove(item.id);
  }
}

AidContext Navigator::context_for(const Measurement& measurement) {
  return {measurement.time_ns,
          filter_,
          frame_,
          propagator_,
          {settings_->reject_outliers, patience_s(measurement), is_outvoted(measurement)},
          to_seconds(measurement.time_ns - recovered_ns_) < kShakenS,
          to_seconds(measurement.time_ns - last_used_ns(SensorType::camera)) < settings_->recovery_s};
}

FusionReport Navigator::apply_aid(const Measurement& measurement) {
  const AidContext context = context_for(measurement);
  Aid& aid = aids_[measurement.sensor];
  const Sample& sample = measurement.sample;
  switch (measurement.type()) {
    case SensorType::ahrs:
      return std::get<AttitudeAid>(aid).fuse(std::get<AttitudeSample>(sample), context);
    case SensorType::dvl:
      return std::get<DvlAid>(aid).fuse(std::get<DvlSample>(sample), context);
    case SensorType::depth:
      return std::get<DepthAid>(aid).fuse({std::get<DepthSample>(sample).depth_m - depth_zero_m_}, context);
    default:
      return std::get<FixAid>(aid).fuse(std::get<FixSample>(sample), context);
  }
}

double Navigator::patience_s(const Measurement& measurement) const {
  const TimeNs used_ns = status_[measurement.sensor].last_used_ns;
  for (std::size_t id = 0; id < status_.size(); ++id) {
    const SensorStatus& other = status_[id];
    if (rig_->sensors[id].type != measurement.type() && other.last.outcome == Outcome::rejected &&
        std::abs(to_seconds(other.last_used_ns - used_ns)) < kCommonCauseS) {
      return std::min(settings_->recovery_s, kCommonCauseS);
    }
  }
  return settings_->recovery_s;
}

void Navigator::restart() {
  filter_.remove_keyframes_before(kMaxTimeNs);
  if (landmarks_) landmarks_->forget_all(filter_);
  const InitialState initial = starter_.again(filter_, propagator_.force_body());
  filter_.start(initial.state, initial.covariance + propagator_.bias_prior());
  recovered_ns_ = time_ns();
  // Whatever threw the estimate may still be acting on the IMU: then this level is no good either.
  awaits_level_ =
      rig_->has(SensorType::imu) && std::abs(propagator_.force_body().norm() / kStandardGravityMS2 - 1) > 0.2;
}

bool Navigator::is_outvoted(const Measurement& measurement) const {
  for (std::size_t id = 0; id < status_.size(); ++id) {
    const SensorStatus& other = status_[id];
    if (id != measurement.sensor && rig_->sensors[id].type == measurement.type() &&
        other.last.outcome == Outcome::used &&
        to_seconds(measurement.time_ns - other.last_used_ns) < settings_->recovery_s) {
      return true;
    }
  }
  return false;
}

bool Navigator::pose_due() {
  if (stage_ != Stage::placing) return ready();
  const auto awaits = [this](SensorType type) { return rig_->has(type) && last_used_ns(type) == kNever; };
  if (!rig_->start && awaits_vision()) return false;
  if (!rig_->start && !starter_.has_waited(time_ns()) &&
      (awaits(SensorType::ahrs) || awaits(SensorType::depth) || awaits(SensorType::fix))) {
    return false;
  }
  place_first_pose();
  stage_ = Stage::ready;
  return true;
}

bool Navigator::awaits_vision() const {
  if (!camera_ || !settings_->visual_odometry || camera_->has_settled() ||
      last_used_ns(SensorType::dvl) != kNever)
    return false;
  const auto sees = [](const Sensor& sensor) {
    return sensor.type == SensorType::camera || sensor.type == SensorType::profiler;
  };
  // With cameras alone there is nothing else to tell.
  return !starter_.has_waited(time_ns()) || std::ranges::all_of(rig_->sensors, sees);
}

void Navigator::place_first_pose() {
  // What no sensor has tied down is zero at the first pose, by definition and so without doubt.
  const Pose T_world_body = body_pose(filter_.nav(), rig_->tracked_point());
  if (!frame_.has_heading() && !frame_.has_position()) {
    filter_.move_frame({about_down(-to_rpy(T_world_body.rotation).z()), Vec3::Zero()});
  }
  Vec3 shift = -body_pose(filter_.nav(), rig_->tracked_point()).translation;
  for (int axis = 0; axis < 3; ++axis) {
    if (axis < 2 ? frame_.has_position() : frame_.has_depth()) {
      shift[axis] = 0;
    } else {
      filter_.pin_place(axis);
    }
  }
  filter_.move_frame({Quat::Identity(), shift});
}

}  // namespace reckon
