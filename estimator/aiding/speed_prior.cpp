#include "estimator/aiding/speed_prior.hpp"

namespace reckon {
namespace {

constexpr double kIntervalS = 1;
constexpr double kAdriftSigmaMS = 1;
constexpr double kPriorSigmaMS = 5;
constexpr double kCruiseMS = 1;

}  // namespace

void SpeedPrior::apply(Filter& filter, TimeNs time_ns, TimeNs aided_ns) {
  if (applied_ns_ == kNever) applied_ns_ = time_ns;
  if (to_seconds(time_ns - std::max(applied_ns_, aided_ns)) < kIntervalS) return;
  applied_ns_ = time_ns;
  if (adrift_since_ns_ <= aided_ns) {
    // Only what the body sees counts: doubt about the heading alone is no reason.
    if (filter.body_velocity_variance() < square(kAdriftSigmaMS)) return;
    adrift_since_ns_ = time_ns;
  }
  Observation observation;
  observation.residual = -filter.nav().v_world;
  observation.noise.diagonal().setConstant(square(kPriorSigmaMS));
  observation.nav_jacobian.middleCols<3>(kVelocity).setIdentity();
  // Turning with the body, so that it says nothing of the heading.
  observation.nav_jacobian.col(kHeading) = filter.nav().v_world.cross(Vec3::UnitZ());
  filter.update(observation);

  // The prior errs the same way each time, so the position's sigma must grow with time, not its root.
  const double adrift_s = to_seconds(time_ns - adrift_since_ns_);
  for (int axis = 0; axis < 2; ++axis)
    filter.doubt(kPosition + axis, kCruiseMS * std::sqrt(2 * adrift_s * kIntervalS));
}

}  // namespace reckon
