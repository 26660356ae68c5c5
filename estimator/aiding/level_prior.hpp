#pragma once

#include "estimator/motion/propagator.hpp"

namespace reckon {

/// While nothing measures the velocity, it tells an IMU that is unsure of its tilt that vehicles accelerate
/// gently. An unknown gyro bias would otherwise turn it, within seconds, further than a linear update can
/// bring it back.
class LevelPrior {
 public:
  /// `aided_ns` is when the velocity was last measured. The propagator must be integrating an IMU.
  void apply(Filter& filter, const Propagator& propagator, TimeNs aided_ns);

 private:
  TimeNs since_ns_ = kNever;
  Vec3 velocity_since_ = Vec3::Zero();
};

}  // namespace reckon
