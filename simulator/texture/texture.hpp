#pragma once

#include "config/scene_plan.hpp"
#include "simulator/texture/patchwork.hpp"

namespace reckon {

/// What the scene's surfaces are painted with, in one channel. Threads may share it.
class Texture {
 public:
  /// Throws an InputError for a photograph that is unfit.
  Texture(const TexturePlan& plan, Channel channel, Dice dice);

 private:
  friend class TextureReader;

  TexturePlan plan_;
  Dice dice_;
  std::vector<MipMap> swatches_;
  float mean_albedo_ = 0;
};

/// One thread's access to a texture, which is projected onto a surface along the world's axis that it faces
/// most.
class TextureReader {
 public:
  /// `texture` must outlive it.
  explicit TextureReader(const Texture& texture);

  /// The mean albedo over a footprint about a point of a surface.
  float albedo(const Vec3& point, const Eigen::Vector3f& normal, float footprint_m);

 private:
  float on_plane(int axis, const Vec3& point, float footprint_m);

  const Texture& texture_;
  std::vector<Patchwork> planes_;
};

}  // namespace reckon
