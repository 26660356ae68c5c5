#pragma once

#include "simulator/camera/surfaces.hpp"
#include "simulator/world.hpp"

namespace reckon {

/// A fish at one instant: a body and a beating tail, both ellipsoids.
class Fish {
 public:
  /// Its frame's x is the way that it swims, and z is down. `markings` sets it apart from the others.
  Fish(const Pose& T_world_fish, double length_m, double tail_rad, float markings);

  /// Where a ray of unit direction meets it, or kNoHit.
  [[nodiscard]] double range_m(const Vec3& origin, const Vec3& direction) const;
  /// Puts it into the pixels in which it is the nearest thing.
  void draw(const PixelRays& rays, const Pose& T_world_camera, std::span<const Channel> channels,
            Surfaces& surfaces) const;

 private:
  struct Part {
    /// To the frame in which it is the unit sphere.
    Mat3 from_world;
    Vec3 centre;
    double radius_m;

    [[nodiscard]] double range_m(const Vec3& origin, const Vec3& direction) const;
  };

  std::array<Part, 2> parts_;
  float markings_;
};

/// The fish that cross the vehicle's way. They follow from the seed and the path alone, so every camera sees
/// the same ones.
class Shoal {
 public:
  explicit Shoal(const World& world);

  [[nodiscard]] std::vector<Fish> at(double time_s);

 private:
  /// One fish's straight swim past the vehicle.
  struct Pass {
    double nearest_s;
    Pose T_world_fish;
    Vec3 v_world;
    double length_m;
    float markings;
  };

  [[nodiscard]] Pass make_pass(std::int64_t number) const;

  World world_;
  Dice dice_;
  double passes_per_s_;
  /// Those of the last call, numbered from `first_pass_`.
  std::vector<Pass> passes_;
  std::int64_t first_pass_ = 0;
};

}  // namespace reckon
