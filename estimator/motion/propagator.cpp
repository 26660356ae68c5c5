#include "estimator/motion/propagator.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// An inertial sensor that is quiet for longer than this, and for several of its intervals, is silent.
constexpr double kLongestBridgeS = 0.3;
/// How long a vehicle keeps a rate of turn.
constexpr double kTurnMemoryS = 3;
constexpr double kAccelerationSmoothingS = 0.3;
/// How long an error of tilt lasts.
constexpr double kTiltMemoryS = 30;
constexpr double kBlindStepS = 0.05;
/// Bounds the work of crossing a long silence.
constexpr int kMaxBlindSteps = 200;
/// An Earth rate that cannot be subtracted looks like a bias that changes at the pace of the vehicle's turns.
constexpr double kUnknownEarthRateDensity = square(kEarthRateRadS) / 30;

/// Where only a camera measures the motion, the model is loosened. It has little to add to the images, and
/// each manoeuvre that it did not expect would bend a single camera's scale.
double slack_for(const Rig& rig, bool is_measured_otherwise) {
  return rig.has(SensorType::camera) && !is_measured_otherwise ? 5 : 1;
}

}  // namespace

Propagator::Propagator(const Rig& rig, const Settings& settings)
    : angular_acceleration_density_(settings.angular_acceleration_noise_density *
                                    slack_for(rig, rig.inertial_sensor().has_value())),
      turn_rate_sigma_(angular_acceleration_density_ * std::sqrt(kTurnMemoryS / 2)) {
  noise_.acceleration = square(settings.acceleration_noise_density *
                               slack_for(rig, rig.has(SensorType::imu) || rig.has(SensorType::dvl))) *
                        Mat3::Identity();
  blind_noise_ = noise_;
  const auto id = rig.inertial_sensor();
  if (!id) {
    bias_prior_.diagonal().segment<3>(kGyroBias).setConstant(square(turn_rate_sigma_));
    return;
  }
  const Sensor& sensor = rig.sensors[*id];
  model_ = sensor.type == SensorType::imu ? Model::strapdown : Model::turned_by_gyro;
  cadence_ = Cadence(sensor.rate_hz);
  R_body_sensor_ = sensor.T_body_sensor.rotation;
  noise_.rate = rotated_variance(R_body_sensor_, sensor.gyroscope.noise_density);
  noise_.gyro_bias = rotated_variance(R_body_sensor_, sensor.gyroscope.random_walk);
  bias_prior_.block<3, 3>(kGyroBias, kGyroBias) =
      rotated_variance(R_body_sensor_, sensor.gyroscope.bias_sigma);
  if (model_ == Model::strapdown) {
    noise_.acceleration = rotated_variance(R_body_sensor_, sensor.accelerometer.noise_density);
    noise_.accel_bias = rotated_variance(R_body_sensor_, sensor.accelerometer.random_walk);
    bias_prior_.block<3, 3>(kAccelBias, kAccelBias) =
        rotated_variance(R_body_sensor_, sensor.accelerometer.bias_sigma);
    if (!rig.origin) bias_prior_.diagonal().segment<3>(kGyroBias).array() += square(kEarthRateRadS);
  }
  blind_noise_.rate = square(angular_acceleration_density_ * kTurnMemoryS) * Mat3::Identity();
  blind_noise_.gyro_bias = noise_.gyro_bias;
  blind_noise_.accel_bias = noise_.accel_bias;
}

void Propagator::start_at(TimeNs time_ns) {
  time_ns_ = time_ns;
  held_s_ = cadence_.age_s(time_ns);
}

void Propagator::advance(Filter& filter, const Earth& earth, TimeNs time_ns) {
  const double dt_s = to_seconds(time_ns - time_ns_);
  if (dt_s <= 0) return;
  if (bridges(time_ns)) {
    step(filter, earth, {dt_s, held_.rate * dt_s, held_.force * dt_s}, cadence_.age_s(time_ns));
    held_s_ += dt_s;
  } else {
    run_blind(filter, dt_s);
  }
  time_ns_ = time_ns;
}

void Propagator::integrate(Filter& filter, const Earth& earth, const Measurement& measurement) {
  if (bridges(measurement.time_ns)) {
    // The trapezoid over the whole interval, less what was integrated on the way to aids within it.
    const Reading reading = in_body(measurement);
    const double gap_s = cadence_.age_s(measurement.time_ns);
    const Increment rest{to_seconds(measurement.time_ns - time_ns_),
                         gap_s / 2 * (held_.rate + reading.rate) - held_s_ * held_.rate,
                         gap_s / 2 * (held_.force + reading.force) - held_s_ * held_.force};
    step(filter, earth, rest, gap_s);
    time_ns_ = measurement.time_ns;
  } else {
    advance(filter, earth, measurement.time_ns);
  }
  hold(measurement);
}

void Propagator::hold(const Measurement& measurement) {
  held_ = in_body(measurement);
  held_s_ = 0;
  cadence_.note(measurement.time_ns);
}

void Propagator::note_miss(const Vec3& sigmas) {
  constexpr double kLargestScale = 400;
  // The median of χ² with three degrees of freedom.
  constexpr double kUsualMiss = 2.37;
  const double ratio = sigmas.squaredNorm() / kUsualMiss;
  if (model_ != Model::strapdown || !std::isfinite(ratio)) return;
  noise_scale_ = std::clamp(noise_scale_ * std::clamp(std::sqrt(ratio), 0.7, 3.0), 1.0, kLargestScale);
}

BodyRate Propagator::rate(const NavState& state) const {
  if (model_ == Model::unturned) return {-state.gyro_bias, Mat3::Zero(), -1};
  if (!senses_turns()) return {Vec3::Zero(), square(turn_rate_sigma_) * Mat3::Identity(), 0};
  return {held_.rate - state.gyro_bias, noise_.rate / (cadence_.known() ? cadence_.interval_s() : 0.01), -1};
}

Propagator::Reading Propagator::in_body(const Measurement& measurement) const {
  if (const auto* imu = std::get_if<ImuSample>(&measurement.sample)) {
    return {R_body_sensor_ * to_vec(imu->rate_rad_s), R_body_sensor_ * to_vec(imu->force_m_s2)};
  }
  return {R_body_sensor_ * to_vec(std::get<GyroSample>(measurement.sample).rate_rad_s), Vec3::Zero()};
}

bool Propagator::bridges(TimeNs time_ns) const {
  return cadence_.heard() && !cadence_.silent(time_ns, kLongestBridgeS);
}

void Propagator::step(Filter& filter, const Earth& earth, const Increment& increment, double gap_s) {
  MotionNoise noise = noise_;
  noise.rate *= noise_scale_;
  noise.acceleration *= noise_scale_;
  if (cadence_.known() && gap_s > 2.5 * cadence_.interval_s()) {
    // Samples are missing, and the vehicle may have done anything between those that are not.
    noise.rate.diagonal().array() += square(angular_acceleration_density_ * gap_s) / 3;
    noise.acceleration += blind_noise_.acceleration * std::min(gap_s / kLongestBridgeS, 1.0);
  }
  const NavState& state = filter.nav();
  if (model_ == Model::turned_by_gyro) {
    apply(filter, constant_velocity(state, increment, earth, noise));
    return;
  }
  if (!earth.knows_north()) {
    const Vec3 down_body = state.R_world_body.conjugate() * Vec3::UnitZ();
    noise.gyro_bias += kUnknownEarthRateDensity * (Mat3::Identity() - down_body * down_body.transpose());
  }
  // The filter takes accelerations to share the DVL's scale error. They do not, and that is noise.
  noise.acceleration +=
      filter.velocity_scale_variance() * kTurnMemoryS * acceleration_ * acceleration_.transpose();
  Transition transition = strapdown(state, increment, earth, noise);
  // A tilt θ loses g θ² / 2 of gravity. The linear model lacks that, and would read a tilt from the depth.
  const double lost_m_s2 =
      kStandardGravityMS2 * (filter.variance(kAttitude) + filter.variance(kAttitude + 1));
  transition.noise(kVelocity + 2, kVelocity + 2) +=
      square(std::min(lost_m_s2, 1.0)) * kTiltMemoryS * increment.dt_s;
  const Vec3 gained = state.R_world_body.conjugate() * (transition.next.v_world - state.v_world);
  acceleration_ =
      (kAccelerationSmoothingS * acceleration_ + gained) / (kAccelerationSmoothingS + increment.dt_s);
  apply(filter, transition);
}

void Propagator::run_blind(Filter& filter, double duration_s) {
  const int steps = static_cast<int>(std::min<double>(std::ceil(duration_s / kBlindStepS), kMaxBlindSteps));
  const double dt_s = duration_s / steps;
  for (int k = 0; k < steps; ++k) {
    if (model_ != Model::unturned) {
      apply(filter, coast(filter.nav(), dt_s, blind_noise_));
      continue;
    }
    const double kept_share = std::exp(-dt_s / kTurnMemoryS);
    for (int axis = 0; axis < 3; ++axis) filter.fade(kGyroBias + axis, kept_share, turn_rate_sigma_);
    apply(filter, constant_velocity(filter.nav(), {dt_s}, Earth(), noise_));
  }
}

void Propagator::apply(Filter& filter, const Transition& transition) {
  predicted_velocity_ += transition.next.v_world - filter.nav().v_world;
  predicted_turn_ =
      (predicted_turn_ * filter.nav().R_world_body.conjugate() * transition.next.R_world_body).normalized();
  filter.predict(transition);
}

}  // namespace reckon
