#pragma once

#include "estimator/aiding/aid_context.hpp"

namespace reckon {

/// The velocity over ground of a head that is `T_point_dvl` from the tracked point. The noise is what the
/// gyro adds through the lever arm. The scale error applies to the level part of the vehicle's velocity:
/// the vertical part is mostly noise, which a depth sensor would refute by driving the scale away.
[[nodiscard]] Observation observe_velocity(const NavState& state, const BodyRate& rate,
                                           const Pose& T_point_dvl, double scale_error, int scale_index,
                                           const Vec3& measured_m_s);

class DvlAid {
 public:
  /// The scale, and the bias along each of its axes if it may have one.
  static int parameter_count(const Sensor& sensor) { return sensor.bias_sigma_m_s > 0 ? 4 : 1; }

  DvlAid(const Sensor& sensor, const Vec3& tracked_point, Filter& filter);
  FusionReport fuse(const DvlSample& sample, const AidContext& context);

  [[nodiscard]] int scale_index() const { return scale_index_; }
  [[nodiscard]] std::optional<int> bias_index() const { return bias_index_; }
  [[nodiscard]] double dispute_s() const { return gate_.dispute_s(); }

 private:
  /// How much the expected reading has lately been changing.
  double track_manoeuvre(TimeNs time_ns, const Vec3& expected_m_s);

  Pose T_point_dvl_;
  Vec3 sigma_m_s_;
  double scale_sigma_;
  int scale_index_;
  std::optional<int> bias_index_;
  Gate gate_;
  TimeNs last_ns_ = kNever;
  Vec3 last_estimate_m_s_ = Vec3::Zero();
  Vec3 recent_change_m_s_ = Vec3::Zero();
  double manoeuvre_m_s_ = 0;
  /// How much further the rejected samples have gone than the estimate, in the world.
  Vec3 disputed_travel_m_ = Vec3::Zero();
};

}  // namespace reckon
