#include "simulator/camera/fish.hpp"

#include "estimator/geometry/rotation.hpp"
#include "simulator/random.hpp"

namespace reckon {
namespace {

/// Fish pass the body's origin at a distance between these.
constexpr double kShyestFishM = 1.7;
constexpr double kBoldestFishM = 0.6;
constexpr double kMeanFishSpeedMS = 0.7;
/// A fish exists this long before and after it is nearest, and shrinks away in the last second.
constexpr double kHalfPassS = 5;

/// Bands and spots, with a dark back, at a point of the unit sphere.
float fish_albedo(const Eigen::Vector3f& point, float markings) {
  const float bands = std::sin((7 + 4 * markings) * point.x() + 2 * std::sin(3 * point.y() + 9 * markings));
  const float spots =
      std::sin(17 * point.x() + 20 * markings) * std::sin(5 * point.y()) * std::cos(5 * point.z());
  return (0.42F + 0.1F * point.z()) * (1 + 0.55F * bands + 0.4F * spots);
}

}  // namespace

Fish::Fish(const Pose& T_world_fish, double length_m, double tail_rad, float markings) : markings_(markings) {
  const auto part = [&](const Pose& T_world_part, const Vec3& radii) {
    return Part{
        (length_m * radii).cwiseInverse().asDiagonal() * T_world_part.rotation.conjugate().toRotationMatrix(),
        T_world_part.translation, length_m * radii.maxCoeff()};
  };
  const Pose T_fish_joint{about_down(tail_rad), {-0.34 * length_m, 0, 0}};
  parts_ = {part(T_world_fish, {0.4, 0.14, 0.19}),
            part(T_world_fish * T_fish_joint * Pose{Quat::Identity(), {-0.12 * length_m, 0, 0}},
                 {0.14, 0.03, 0.13})};
}

double Fish::Part::range_m(const Vec3& origin, const Vec3& direction) const {
  const Vec3 start = from_world * (origin - centre);
  const Vec3 pace = from_world * direction;
  const double approach = -start.dot(pace);
  const double outside = start.squaredNorm() - 1;
  const double discriminant = square(approach) - pace.squaredNorm() * outside;
  if (outside <= 0 || approach <= 0 || discriminant <= 0) return kNoHit;
  return (approach - std::sqrt(discriminant)) / pace.squaredNorm();
}

double Fish::range_m(const Vec3& origin, const Vec3& direction) const {
  // Most rays pass far from it.
  if ((parts_[0].centre - origin).cross(direction).squaredNorm() > square(2 * parts_[0].radius_m))
    return kNoHit;
  return std::min(parts_[0].range_m(origin, direction), parts_[1].range_m(origin, direction));
}

void Fish::draw(const PixelRays& rays, const Pose& T_world_camera, std::span<const Channel> channels,
                Surfaces& surfaces) const {
  constexpr int kTile = 8;
  const Mat3 R_world_camera = T_world_camera.rotation.toRotationMatrix();
  const std::array<float, 3> tint = {0.6F + markings_, 1, 1.5F - markings_};
  for (const Part& world_part : parts_) {
    const Part part{world_part.from_world * R_world_camera, T_world_camera.inverse() * world_part.centre,
                    world_part.radius_m};
    if (part.centre.z() < -part.radius_m) continue;
    const auto draw_pixel = [&](int k) {
      const Vec3 ray = rays.direction.at(k).cast<double>();
      const double range = part.range_m(Vec3::Zero(), ray);
      if (range >= surfaces.range_m.values[k]) return;
      const Vec3 on_sphere = part.from_world * (range * ray - part.centre);
      surfaces.range_m.values[k] = static_cast<float>(range);
      surfaces.normal.set(k, (part.from_world.transpose() * on_sphere).normalized().cast<float>());
      const float albedo = fish_albedo(on_sphere.cast<float>(), markings_);
      for (std::size_t c = 0; c < channels.size(); ++c)
        surfaces.albedo[c].values[k] = albedo * in_channel(tint, channels[c]);
    };
    const Eigen::Vector3f centre = part.centre.cast<float>();
    const float distance_m = centre.norm();
    for (int top = 0; top < rays.height; top += kTile) {
      for (int left = 0; left < rays.width; left += kTile) {
        const int corner = top * rays.width + left;
        const double reach_m = part.radius_m + 2 * kTile * rays.span_rad.values[corner] * distance_m;
        if (centre.cross(rays.direction.at(corner)).squaredNorm() > square(reach_m)) continue;
        for (int y = top; y < std::min(top + kTile, rays.height); ++y) {
          for (int x = left; x < std::min(left + kTile, rays.width); ++x) draw_pixel(y * rays.width + x);
        }
      }
    }
  }
}

Shoal::Shoal(const World& world)
    : world_(world),
      dice_(Random(world.scenario.seed, ".fish").dice()),
      passes_per_s_(world.scenario.water.fish_per_m3 * kMeanFishSpeedMS * kPi *
                    (square(kShyestFishM) - square(kBoldestFishM))) {}

Shoal::Pass Shoal::make_pass(std::int64_t number) const {
  Dice dice = dice_.of(number);
  const double nearest_s = (static_cast<double>(number) + dice.between(0, 1)) / passes_per_s_;
  const Kinematics vehicle = world_.path.kinematics(nearest_s);
  const Quat R_world_fish = from_rpy({0, dice.between(-0.15, 0.15), dice.between(-kPi, kPi)});
  const Vec3 v_world = R_world_fish * Vec3(kMeanFishSpeedMS * dice.between(0.6, 1.4), 0, 0);
  // At its nearest it is abeam of the way that it moves against the vehicle.
  const Vec3 way = (v_world - vehicle.v_world).normalized();
  const Vec3 abeam = exp_rotation(dice.between(-kPi, kPi) * way) * way.unitOrthogonal();
  const double distance_m = std::sqrt(dice.between(square(kBoldestFishM), square(kShyestFishM)));
  return {nearest_s,
          {R_world_fish, vehicle.T_world_frame.translation + distance_m * abeam},
          v_world,
          world_.scenario.water.fish_length_m * dice.between(0.7, 1.3),
          static_cast<float>(dice.between(0, 1))};
}

std::vector<Fish> Shoal::at(double time_s) {
  if (passes_per_s_ <= 0) return {};
  const auto number_at = [this](double at_s) {
    return static_cast<std::int64_t>(std::floor(at_s * passes_per_s_));
  };
  const std::int64_t first = number_at(time_s - kHalfPassS);
  std::vector<Pass> passes;
  std::vector<Fish> fish;
  for (std::int64_t number = first; number <= number_at(time_s + kHalfPassS); ++number) {
    const bool is_known = number >= first_pass_ && number - first_pass_ < std::ssize(passes_);
    const Pass& pass = passes.emplace_back(is_known ? passes_[number - first_pass_] : make_pass(number));
    const double since_s = time_s - pass.nearest_s;
    const double size = std::min(kHalfPassS - std::abs(since_s), 1.0);
    if (size < 1e-3) continue;
    const double beat = std::sin((12 + 6 * pass.markings) * since_s);
    fish.emplace_back(Pose{pass.T_world_fish.rotation * about_down(-0.05 * beat),
                           pass.T_world_fish.translation + since_s * pass.v_world},
                      size * pass.length_m, 0.4 * beat, pass.markings);
  }
  passes_ = std::move(passes);
  first_pass_ = first;
  return fish;
}

}  // namespace reckon
