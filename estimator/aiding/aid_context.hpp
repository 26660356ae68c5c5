#pragma once

#include "estimator/aiding/gate.hpp"
#include "estimator/aiding/world_frame.hpp"
#include "estimator/motion/propagator.hpp"

namespace reckon {

/// What an aid works on, with the filter already at the measurement's time.
struct AidContext {
  TimeNs time_ns;
  Filter& filter;
  WorldFrame& frame;
  const Propagator& propagator;
  GatePolicy policy;
  /// The estimate has lately had to give way to some sensor, so it is itself suspect.
  bool shaken = false;
  /// A camera is following the motion.
  bool sees = false;
};

}  // namespace reckon
