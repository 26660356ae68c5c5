#include "estimator/aiding/camera.hpp"

#include "estimator/aiding/doubt.hpp"
#include "estimator/aiding/relative_poses.hpp"

namespace reckon {
namespace {

/// How far off a single camera's first guess of its unit may be, as a share of it.
constexpr double kNewScaleSigma = 0.6;
/// The scale counts as known once its sigma is below this share.
constexpr double kKnownScaleSigma = 0.15;
/// With no sensor for it the unit is a matter of definition, and more doubt would only make the track jitter.
constexpr double kLoneScaleSigma = 0.01;
constexpr double kLeastScale = 0.1;
/// An IMU that starts in motion needs this long with vision to find its tilt.
constexpr double kSettlingS = 0.4;
/// Across a break any longer than this, a steady speed would be invented motion.
constexpr double kCoastingS = 0.7;
constexpr double kUnseenSpeedMS = 1;

bool measures_lengths(const Sensor& sensor) {
  return sensor.type == SensorType::imu || sensor.type == SensorType::dvl ||
         sensor.type == SensorType::depth || sensor.type == SensorType::fix ||
         sensor.type == SensorType::profiler;
}

/// A linear update can take the scale through zero, and the window's world would turn inside out.
void keep_scale_positive(Filter& filter, int index) {
  const double lack = kLeastScale - 1 - filter.parameter(index);
  if (lack > 0) filter.nudge(index, lack);
}

}  // namespace

CameraAid::CameraAid(const Rig& rig, Filter& filter, bool keeps_last_frame)
    : keeps_last_frame_(keeps_last_frame),
      has_imu_(rig.has(SensorType::imu)),
      is_stereo_(rig.second_camera().has_value()),
      is_metric_(std::ranges::any_of(rig.sensors, measures_lengths)),
      is_alone_(!rig.measures_travel()),
      senses_turns_(rig.has(SensorType::gyro) || rig.has(SensorType::ahrs)) {
  const Sensor& camera = rig.sensors[rig.find(SensorType::camera).value_or(0)];
  T_point_camera_ = {camera.T_body_sensor.rotation, camera.T_body_sensor.translation - rig.tracked_point()};
  scale_index_ =
      filter.add_parameter(is_stereo_ ? rig.sensors[rig.second_camera().value_or(0)].scale_sigma : 0);
  // Only an inertial sensor shows the motion finely enough to time a camera by.
  offset_index_ = filter.add_parameter(rig.inertial_sensor() ? camera.time_offset_sigma_s : 0);
  if (rig.inertial_sensor()) filter.delay_keyframes_by(offset_index_);
  set_blind(!has_imu_, filter);
}

void CameraAid::give_prior(TimeNs time_ns, double time_offset_s, Filter& filter, const Propagator& propagator,
                           WindowPrior& prior) const {
  keep_scale_positive(filter, scale_index_);
  const auto id = filter.add_keyframe(source_at(time_ns, time_offset_s, filter, propagator));
  if (!id) return;
  describe_keyframes(filter, scale_index_, passing_id_, prior);
  prior.time_offset_s = filter.parameter(offset_index_);
  filter.remove(*id);
}

FusionReport CameraAid::fuse(const WindowUpdate& update, Filter& filter, const Propagator& propagator) {
  if (passing_id_) filter.remove(*std::exchange(passing_id_, std::nullopt));
  if (update.is_break && is_alone_) stay_put(update.time_ns, filter);
  if (update.report.recovered) {
    // Before the frame is taken, which would otherwise tie the vehicle to its false place.
    doubt_velocity(filter, update.velocity_error_m_s, {update.report, 1, true});
    for (int axis = 0; axis < 3; ++axis)
      filter.doubt(kPosition + axis, 2 * to_vec(update.report.innovation).norm());
  }
  std::optional<std::uint64_t> id;
  if (update.is_keyframe || update.retired.rows > 0 || (keeps_last_frame_ && update.live.rows > 0)) {
    id = filter.add_keyframe(source_at(update.time_ns, update.time_offset_s, filter, propagator));
  }
  keep_scale_positive(filter, scale_index_);
  if (update.new_scale) set_blind(!update.shows_scale, filter);
  if (update.new_scale && is_metric_) {
    for (const MapState& item : filter.map()) filter.set_first_place(item.id, std::nullopt);
    filter.pin(scale_index_);
    if (is_blind_) {
      filter.doubt_lengths(scale_index_, kNewScaleSigma);
    } else {
      filter.doubt(scale_index_, kNewScaleSigma * scale_of(filter));
    }
  }
  FusionReport report = update.report;
  if (!apply(update.retired, filter)) report.outcome = Outcome::dropped;
  filter.remove_keyframes_before(update.keep_from_ns);
  if (update.path_is_unit) renew_unit(filter);
  // Only now, since the factor must see the scale as the prediction up to it did.
  if (update.is_keyframe && !is_stereo_) set_blind(!update.shows_scale, filter);
  if (id && !update.is_keyframe) {
    passing_id_ = id;
    if (!keeps_last_frame_) filter.remove(*id);
  }

  last_frame_ns_ = update.time_ns;
  at_last_frame_ = filter.nav();
  if (report.outcome == Outcome::used) {
    if (first_used_ns_ == kNever) first_used_ns_ = update.time_ns;
    has_settled_ = !has_imu_ || to_seconds(update.time_ns - first_used_ns_) >= kSettlingS;
  }
  return report;
}

void CameraAid::preview(const WindowUpdate& update, Filter& filter) const {
  apply(update.live, filter);
  filter.remove_keyframes_before(kMaxTimeNs);
}

bool CameraAid::has_scale(const Filter& filter) const {
  return is_stereo_ ||
         (is_metric_ && filter.variance(scale_index_) < square(kKnownScaleSigma * scale_of(filter)));
}

KeyframeSource CameraAid::source_at(TimeNs time_ns, double time_offset_s, const Filter& filter,
                                    const Propagator& propagator) const {
  return {time_ns, T_point_camera_, propagator.rate(filter.nav()).rad_s,
          filter.parameter(offset_index_) - time_offset_s};
}

void CameraAid::stay_put(TimeNs time_ns, Filter& filter) const {
  const double gap_s = to_seconds(time_ns - last_frame_ns_);
  if (last_frame_ns_ == kNever || gap_s < kCoastingS) return;
  Transition back{filter.nav()};
  back.next.p_world.head<2>() = at_last_frame_.p_world.head<2>();
  if (!is_metric_) back.next.p_world.z() = at_last_frame_.p_world.z();
  back.next.v_world.setZero();
  back.jacobian.setIdentity();
  back.noise.diagonal().segment<3>(kVelocity).setConstant(square(kUnseenSpeedMS));
  back.noise.diagonal().segment<3>(kPosition).setConstant(square(kUnseenSpeedMS * gap_s));
  if (!senses_turns_) {
    back.next.R_world_body = at_last_frame_.R_world_body;
    back.next.gyro_bias.setZero();
  }
  filter.predict(back);
}

bool CameraAid::apply(const WindowFactor& factor, Filter& filter) const {
  if (factor.rows == 0) return true;
  const FactorRows rows(factor, filter, scale_index_,
                        is_blind_ ? ScaleDirection::estimate : ScaleDirection::first_places);
  if (!rows.is_complete()) return false;
  filter.update(rows);
  if (is_blind_) {
    const Vec3 place = filter.nav().p_world;
    for (const MapState& item : filter.map()) {
      filter.set_first_place(item.id, (item.point_world() - place) / scale_of(filter));
    }
  } else {
    rows.keep_first_places(filter);
  }
  return true;
}

void CameraAid::set_blind(bool is_blind, Filter& filter) {
  is_blind_ = is_blind;
  filter.know_lengths_through(is_blind ? std::optional(scale_index_) : std::nullopt);
}

void CameraAid::renew_unit(Filter& filter) const {
  filter.tie_unit_to_keyframes(scale_index_);
  const double scale = scale_of(filter);
  const double most_variance = square(kLoneScaleSigma * scale);
  if (!is_metric_ && filter.variance(scale_index_) > most_variance) {
    Observation observation{1};
    observation.noise(0, 0) = 1 / (1 / most_variance - 1 / filter.variance(scale_index_));
    observation.depends_on(scale_index_, Vec3::UnitX());
    filter.update(observation);
  }
}

}  // namespace reckon
