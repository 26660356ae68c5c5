#include "estimator/aiding/level_prior.hpp"

#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr double kAveragedS = 1;
constexpr double kGentleSigmaMS2 = 0.4;
constexpr double kUnsureTiltRad = 0.02;

}  // namespace

void LevelPrior::apply(Filter& filter, const Propagator& propagator, TimeNs aided_ns) {
  const bool is_aided = since_ns_ <= aided_ns;
  const double span_s = to_seconds(propagator.time_ns() - since_ns_);
  if (!is_aided && span_s < kAveragedS) return;
  since_ns_ = propagator.time_ns();
  const Vec3 gained_m_s =
      propagator.predicted_velocity() - std::exchange(velocity_since_, propagator.predicted_velocity());
  const bool is_unsure =
      std::max(filter.variance(kAttitude), filter.variance(kAttitude + 1)) > square(kUnsureTiltRad);
  if (is_aided || !is_unsure || span_s > 2 * kAveragedS) return;

  const Mat3 R = filter.nav().R_world_body.toRotationMatrix();
  const Mat3 per_tilt = skew(Vec3(0, 0, kStandardGravityMS2));
  Observation observation;
  observation.rows = 2;
  observation.residual.head<2>() = -gained_m_s.head<2>() / span_s;
  observation.noise.diagonal().head<2>().setConstant(square(kGentleSigmaMS2));
  observation.nav_jacobian.middleCols<3>(kAttitude) = per_tilt;
  // The mean is of the tilt half the span ago.
  observation.nav_jacobian.middleCols<3>(kGyroBias) = per_tilt * R * span_s / 2;
  observation.nav_jacobian.block<2, 3>(0, kAccelBias) = -R.topRows<2>();
  filter.update(observation);
}

}  // namespace reckon
