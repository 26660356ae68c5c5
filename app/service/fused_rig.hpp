#pragma once

#include "common/input_error.hpp"
#include "config/vehicle.hpp"

namespace reckon {

/// The vehicle's rig as the estimator is to see it, with the same ids: a camera that is only recorded is no
/// camera in it. Fails on a calibration that a tracked camera cannot have.
[[nodiscard]] Rig fused_rig(const Vehicle& vehicle, const WarningHandler& warn);

}  // namespace reckon
