#pragma once

#include "estimator/rig.hpp"
#include "estimator/sidescan/detection.hpp"
#include "estimator/sidescan/motion_history.hpp"
#include "estimator/sidescan/shadow_linker.hpp"

namespace reckon {

/// How a blob was passed.
struct Passage {
  Side side = Side::port;
  /// The ping nearest to its middle.
  TimeNs time_ns = 0;
  double ping_period_s = 0;
  double cell_m = 0;
  std::optional<BodyMotion> motion;
};

/// A blob's size and its centre's place, over a level seabed. Nothing in a turn, which smears and repeats the
/// picture.
[[nodiscard]] std::optional<Detection> locate(const Blob& blob, const Passage& passage, const Sensor& sensor);

}  // namespace reckon
