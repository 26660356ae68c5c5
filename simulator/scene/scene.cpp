#include "simulator/scene/scene.hpp"

#include <stdexcept>

#include "simulator/random.hpp"
#include "simulator/scene/cave.hpp"
#include "simulator/scene/seabed.hpp"
#include "simulator/scene/wreck.hpp"
#include "simulator/texture/texture.hpp"

namespace reckon {

Scene::Scene(const ScenePlan& plan, const Path& path, std::uint64_t seed)
    : texture_plan_(plan.texture), seed_(seed) {
  double under_wreck_m = 0;
  if (plan.seabed) {
    auto seabed = std::make_unique<Seabed>(*plan.seabed, path, Random(seed, ".seabed").dice());
    if (plan.wreck) under_wreck_m = seabed->depth_m(plan.wreck->centre_m);
    seabed_ = seabed.get();
    shapes_.push_back(std::move(seabed));
  }
  if (plan.wreck)
    shapes_.push_back(std::make_unique<Wreck>(*plan.wreck, under_wreck_m, Random(seed, ".wreck").dice()));
  if (plan.cave) shapes_.push_back(std::make_unique<Cave>(*plan.cave, path, Random(seed, ".cave").dice()));
}

std::optional<Hit> Scene::cast(const Vec3& origin, const Vec3& direction, double max_range_m) const {
  const Ray ray{origin, direction.normalized(), 0, max_range_m};
  const double found_m = range_m(ray);
  if (found_m == kNoHit) return std::nullopt;
  return Hit{found_m, ray.at(found_m)};
}

double Scene::range_m(Ray ray) const {
  double nearest_m = kNoHit;
  for (const auto& shape : shapes_) {
    nearest_m = std::min(nearest_m, shape->range_m(ray));
    ray.to_m = std::min(ray.to_m, nearest_m);
  }
  return nearest_m;
}

double Scene::seabed_depth_m(const Vec2& north_east_m) const {
  if (seabed_ == nullptr) throw std::invalid_argument("the scene has no seabed");
  return seabed_->depth_m(north_east_m);
}

const Texture& Scene::texture(Channel channel) const {
  const std::scoped_lock lock(textures_mutex_);
  auto& texture = textures_[static_cast<std::size_t>(channel)];
  if (!texture) texture = std::make_shared<Texture>(texture_plan_, channel, Random(seed_, ".texture").dice());
  return *texture;
}

}  // namespace reckon
