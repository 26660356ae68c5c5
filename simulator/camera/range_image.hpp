#pragma once

#include "simulator/camera/pixel_rays.hpp"
#include "simulator/scene/scene.hpp"

namespace reckon {

/// The inverse of each pixel's range to the scene, or zero where there is nothing within `sight_m`.
///
/// Rays are cast on a coarse grid, which is then halved again and again. A new pixel is interpolated where
/// its neighbours lie on a smooth curve, and cast where they do not.
void cast_inverse_ranges(const Scene& scene, const PixelRays& rays, const Pose& T_world_camera,
                         double sight_m, Plane& inverse_range);

}  // namespace reckon
