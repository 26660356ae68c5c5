#include "simulator/sidescan/swath.hpp"

#include "simulator/random.hpp"

namespace reckon {
namespace {

constexpr double kFinestStepM = 0.04;
constexpr double kNodeSpacingM = 0.7;
constexpr double kGrainM = 0.15;
constexpr double kLeastUprightness = 0.2;

}  // namespace

SonarGround::SonarGround(const World& world, const ObjectField& objects, const SidescanPlan& plan)
    : scene_(world.scene),
      objects_(objects),
      plan_(plan),
      dice_(Random(world.scenario.seed, ".sediment").dice()),
      patches_({1, 25}, dice_.of(1), true),
      ripple_fields_({1, 30}, dice_.of(2), true) {
  for (const SeabedObject& object : objects.all())
    largest_object_m_ = std::max({largest_object_m_, object.size_m, object.height_m});
}

SonarGround::Node SonarGround::node_at(const Fan& fan, double outward_m, double about_below_m) const {
  const Vec3 point = fan.origin_m + outward_m * fan.outward + about_below_m * fan.downward;
  const Vec3 level(point.x(), point.y(), 0);
  const double patch = patches_.at(level);
  const double field = ripple_fields_.at(level);
  const Vec2 waves(std::cos(plan_.ripple_heading_rad), std::sin(plan_.ripple_heading_rad));
  // Ripples cover about half of the ground, and the patches bend their crests.
  return {point.head<2>(), (scene_.seabed_depth_m(point.head<2>()) - fan.origin_m.z()) / fan.downward.z(),
          std::exp(4 * plan_.texture * patch),
          plan_.ripple_height_m / 2 * std::clamp(0.3 + 4 * field, 0.0, 1.0),
          2 * kPi * (waves.dot(point.head<2>()) / plan_.ripple_wavelength_m + 2 * patch)};
}

void SonarGround::cut(const Fan& fan, Swath& swath) const {
  swath.spots.clear();
  if (fan.downward.z() < kLeastUprightness) return;
  swath.step_m = std::max(plan_.range_m / plan_.samples, kFinestStepM);
  const int steps = std::max(1, static_cast<int>(kNodeSpacingM / swath.step_m));
  const double grain = std::min(2 * plan_.texture, 1.0);

  // A pitched fan meets the ground ahead or astern, by a distance that depends on the ground's depth there.
  Node near = node_at(fan, 0, 0);
  for (int k = 0; k < 2; ++k) near = node_at(fan, 0, near.below_m);
  if (near.below_m <= 0) return;
  for (int first = 0; first * swath.step_m <= plan_.range_m + swath.step_m; first += steps) {
    const Node far = node_at(fan, (first + steps) * swath.step_m, near.below_m);
    for (int k = 0; k < steps; ++k) {
      const double share = static_cast<double>(k) / steps;
      const auto mixed = [share](double a, double b) { return a + share * (b - a); };
      const auto cell = [&](int axis) {
        return static_cast<std::int64_t>(mixed(near.north_east_m[axis], far.north_east_m[axis]) / kGrainM);
      };
      // Its fourth power has a mean of 1/5: most cells are dull, and a few hold a bright stone or shell.
      const double luck = dice_.of(cell(0) * 100'000'007 + cell(1)).between(0, 1);
      const double ripple_m =
          mixed(near.ripple_m, far.ripple_m) *
          std::sin(static_cast<float>(mixed(near.ripple_phase_rad, far.ripple_phase_rad)));
      swath.spots.push_back({static_cast<float>(mixed(near.below_m, far.below_m) - ripple_m),
                             static_cast<float>(mixed(near.reflectivity, far.reflectivity) *
                                                (1 + grain * (2.5 * square(square(luck)) - 0.5)))});
    }
    near = far;
  }
}

std::vector<SeabedObject> SonarGround::objects_in(const Fan& fan, double beam_width_rad) const {
  std::vector<std::size_t> near;
  objects_.find_near(fan.origin_m.head<2>(), plan_.range_m + largest_object_m_, near);
  std::vector<SeabedObject> touched;
  for (const std::size_t k : near) {
    const SeabedObject& object = objects_.all()[k];
    const Vec3 offset_m = object.position_m - fan.origin_m;
    const double reach_m = object.size_m / 2 + object.height_m * std::abs(fan.forward.z());
    if (offset_m.dot(fan.outward) > -object.size_m / 2 &&
        std::abs(offset_m.dot(fan.forward)) < reach_m + beam_width_rad * plan_.range_m) {
      touched.push_back(object);
    }
  }
  return touched;
}

void SonarGround::raise(const SeabedObject& object, const Fan& fan, double squint_rad, Swath& swath) const {
  // In these units, and from the middle of its base, the object is the unit sphere.
  const Vec3 unit_m(object.size_m / 2, object.size_m / 2, object.height_m);
  const Vec3 offset_m = object.position_m + Vec3(0, 0, object.height_m / 2) - fan.origin_m;
  const Vec3 origin = (squint_rad * offset_m.norm() * fan.forward - offset_m).cwiseQuotient(unit_m);
  const Vec3 outward = fan.outward.cwiseQuotient(unit_m);
  const Vec3 downward = fan.downward.cwiseQuotient(unit_m);
  const auto spot_at = [&](double side) {
    const double steps = std::ceil((offset_m.dot(fan.outward) + side * object.size_m / 2) / swath.step_m);
    return static_cast<std::size_t>(std::clamp(steps, 0.0, static_cast<double>(swath.spots.size())));
  };
  for (std::size_t k = spot_at(-1), end = spot_at(1); k < end; ++k) {
    const Vec3 above = origin + static_cast<double>(k) * swath.step_m * outward;
    const double along = above.dot(downward);
    const double discriminant = square(along) - downward.squaredNorm() * (above.squaredNorm() - 1);
    if (discriminant <= 0) continue;
    const auto top_m = static_cast<float>(-(along + std::sqrt(discriminant)) / downward.squaredNorm());
    if (top_m < swath.spots[k].below_m)
      swath.spots[k] = {top_m, static_cast<float>(plan_.object_reflectivity)};
  }
}

}  // namespace reckon
