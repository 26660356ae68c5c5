#pragma once

#include "simulator/camera/pixel_rays.hpp"
#include "simulator/scene/scene.hpp"
#include "simulator/texture/texture.hpp"

namespace reckon {

/// The range of a pixel that sees only water.
inline constexpr float kOpenWaterM = 1e4;

/// What each pixel sees, before there is any light or water.
struct Surfaces {
  Surfaces(int width, int height, std::size_t channels)
      : range_m(width, height), normal(width, height), albedo(channels, Plane(width, height)) {}

  /// Sets the ranges and normals to the scene's.
  void trace(const Scene& scene, const PixelRays& rays, const Pose& T_world_camera, double sight_m);
  /// Then sets one channel's albedo.
  void paint(std::size_t channel, TextureReader& texture, const PixelRays& rays, const Pose& T_world_camera);

  Plane range_m;
  /// Of unit length and toward the camera, in its frame.
  VectorPlane normal;
  std::vector<Plane> albedo;
};

}  // namespace reckon
