#pragma once

#include "config/scenario.hpp"
#include "simulator/camera/picture.hpp"
#include "simulator/camera/plane.hpp"
#include "simulator/dice.hpp"

namespace reckon {

/// What the sensor makes of the light on it, given as a plane for each channel. The automatic exposure meters
/// this frame alone, so that frames can be rendered in any order.
[[nodiscard]] Picture expose(const std::vector<Plane>& light, const CameraPlan& plan, float noise_factor,
                             Dice dice);

}  // namespace reckon
