#pragma once

#include "estimator/filter/filter.hpp"

namespace reckon {

/// Stands in for a velocity sensor while there is none, with the one thing that is always known: underwater
/// vehicles are slow. That keeps an unaided IMU level and its velocity bounded. It does nothing until the
/// velocity is too uncertain to steer by.
class SpeedPrior {
 public:
  /// `aided_ns` is when the velocity was last measured.
  void apply(Filter& filter, TimeNs time_ns, TimeNs aided_ns);

 private:
  TimeNs applied_ns_ = kNever;
  TimeNs adrift_since_ns_ = kNever;
};

}  // namespace reckon
