#pragma once

#include "estimator/aiding/gate.hpp"
#include "estimator/filter/filter.hpp"
#include "estimator/geometry/earth.hpp"

namespace reckon {

/// Admits a velocity error that built up during a dispute, and what may have caused it: a tilt or, on a
/// relapse, the biases.
inline void doubt_velocity(Filter& filter, double error_m_s, const Verdict& verdict) {
  const double duration_s = std::max(verdict.dispute_s, 1.0);
  const double tilt_rad = std::min(error_m_s / (kStandardGravityMS2 * duration_s), 0.5);
  for (int axis = 0; axis < 3; ++axis) {
    filter.doubt(kVelocity + axis, error_m_s);
    if (axis < 2) filter.doubt(kAttitude + axis, tilt_rad);
    if (verdict.relapse) {
      filter.doubt(kGyroBias + axis, 0.1 * tilt_rad / duration_s);
      filter.doubt(kAccelBias + axis, 0.1 * kStandardGravityMS2 * tilt_rad);
    }
  }
}

}  // namespace reckon
