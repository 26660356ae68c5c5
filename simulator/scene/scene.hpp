#pragma once

#include <memory>
#include <mutex>

#include "simulator/channel.hpp"
#include "simulator/path.hpp"
#include "simulator/scene/shape.hpp"

namespace reckon {

class Seabed;
class Texture;

struct Hit {
  double range_m;
  Vec3 point;
};

/// All that is solid and stands still, in the world's frame. Threads may share it.
class Scene {
 public:
  /// Throws an InputError for a height file that is unfit.
  Scene(const ScenePlan& plan, const Path& path, std::uint64_t seed);

  /// The first surface along a direction of any length. From inside a solid its range is zero.
  [[nodiscard]] std::optional<Hit> cast(const Vec3& origin, const Vec3& direction,
                                        double max_range_m = 1000) const;
  /// kNoHit if there is no surface in that part of the ray.
  [[nodiscard]] double range_m(Ray ray) const;
  [[nodiscard]] bool is_solid(const Vec3& point) const { return cast(point, Vec3::UnitZ(), 0).has_value(); }
  /// Under any wreck. Throws a std::invalid_argument in a scene that has no seabed.
  [[nodiscard]] double seabed_depth_m(const Vec2& north_east_m) const;

  /// Made when first asked for. Throws an InputError for a photograph that is unfit.
  [[nodiscard]] const Texture& texture(Channel channel) const;

 private:
  std::vector<std::unique_ptr<const Shape>> shapes_;
  /// One of the shapes, or null.
  const Seabed* seabed_ = nullptr;
  TexturePlan texture_plan_;
  std::uint64_t seed_;
  mutable std::mutex textures_mutex_;
  mutable std::array<std::shared_ptr<const Texture>, kChannelCount> textures_;
};

}  // namespace reckon
