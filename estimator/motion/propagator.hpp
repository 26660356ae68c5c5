#pragma once

#include "estimator/cadence.hpp"
#include "estimator/filter/filter.hpp"
#include "estimator/motion/models.hpp"
#include "estimator/rig.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// The body's rate of turn, as the lever arms need it.
struct BodyRate {
  Vec3 rad_s = Vec3::Zero();
  Mat3 noise = Mat3::Zero();
  /// −1 while the rate is a reading less the gyro bias; 0 while the gyro is silent.
  double per_bias = 0;
};

/// Carries the filter forward in time with the motion model that the rig allows.
class Propagator {
 public:
  Propagator(const Rig& rig, const Settings& settings);

  /// The prior of the biases, in an otherwise empty covariance.
  [[nodiscard]] NavMatrix bias_prior() const { return bias_prior_; }
  void start_at(TimeNs time_ns);
  [[nodiscard]] TimeNs time_ns() const { return time_ns_; }

  /// Moves on to an aid's time, holding the last inertial reading.
  void advance(Filter& filter, const Earth& earth, TimeNs time_ns);
  /// Moves on to the time of an IMU or gyro measurement.
  void integrate(Filter& filter, const Earth& earth, const Measurement& measurement);
  /// Remembers an IMU or gyro measurement without moving anything.
  void hold(const Measurement& measurement);

  /// Learns the IMU's noise in motion, which is often many times what was stated for it at rest, from how far
  /// off a predicted position was, in its sigmas.
  void note_miss(const Vec3& sigmas);
  /// What it has learnt, as a multiple of the stated noise.
  [[nodiscard]] double noise_factor() const { return std::sqrt(noise_scale_); }

  [[nodiscard]] BodyRate rate(const NavState& state) const;
  /// The last specific force, along the body's axes.
  [[nodiscard]] const Vec3& force_body() const { return held_.force; }
  /// Whether an IMU or gyro says how the vehicle is turning now.
  [[nodiscard]] bool senses_turns() const { return model_ != Model::unturned && bridges(time_ns_); }
  [[nodiscard]] bool senses_force() const { return model_ == Model::strapdown && bridges(time_ns_); }
  /// The sum of the velocity changes that prediction has made since the start.
  [[nodiscard]] const Vec3& predicted_velocity() const { return predicted_velocity_; }
  /// The product of the turns that prediction has made since the start.
  [[nodiscard]] const Quat& predicted_turn() const { return predicted_turn_; }

 private:
  enum class Model : std::uint8_t { strapdown, turned_by_gyro, unturned };
  struct Reading {
    Vec3 rate = Vec3::Zero();
    Vec3 force = Vec3::Zero();
  };

  [[nodiscard]] Reading in_body(const Measurement& measurement) const;
  /// Whether the last reading is fresh enough to reach `time_ns`.
  [[nodiscard]] bool bridges(TimeNs time_ns) const;
  void step(Filter& filter, const Earth& earth, const Increment& increment, double gap_s);
  void run_blind(Filter& filter, double duration_s);
  void apply(Filter& filter, const Transition& transition);

  Model model_ = Model::unturned;
  Quat R_body_sensor_ = Quat::Identity();
  MotionNoise noise_;
  MotionNoise blind_noise_;
  NavMatrix bias_prior_ = NavMatrix::Zero();
  double angular_acceleration_density_;
  double turn_rate_sigma_;

  double noise_scale_ = 1;
  TimeNs time_ns_ = kNever;
  Cadence cadence_;
  Reading held_;
  /// How long the held reading has already been integrated for.
  double held_s_ = 0;
  /// Without gravity, smoothed, along the body's axes.
  Vec3 acceleration_ = Vec3::Zero();
  Vec3 predicted_velocity_ = Vec3::Zero();
  Quat predicted_turn_ = Quat::Identity();
};

}  // namespace reckon
