#pragma once

#include "estimator/filter/observation.hpp"

namespace reckon {

/// `rows` world coordinates, from `first_axis` on, of a point that is `lever_arm` from the tracked one.
[[nodiscard]] Observation observe_position(const NavState& state, const Vec3& lever_arm, int first_axis,
                                           int rows, const Vec3& measured_world, double sigma_m);

}  // namespace reckon
