#pragma once

#include "simulator/object_field.hpp"
#include "simulator/scene/roughness.hpp"
#include "simulator/world.hpp"

namespace reckon {

/// The half of a side-scan's y-z plane that lies to one side, with axes in the world.
struct Fan {
  Vec3 origin_m;
  /// Level.
  Vec3 outward;
  /// As near to the vertical as the plane allows.
  Vec3 downward;
  Vec3 forward;
};

/// The ground in a fan, at equal steps outward from below the sensor.
struct Swath {
  struct Spot {
    /// Along the fan's `downward`.
    float below_m;
    /// Of intensity. Plain seabed has about 1.
    float reflectivity;
  };
  double step_m = 0;
  std::vector<Spot> spots;
};

/// The seabed as sound finds it: the scene's, with ripples, patches of sediment, grain and objects. All are
/// fixed in the world, so that a second pass finds them again.
class SonarGround {
 public:
  /// The three must outlive it.
  SonarGround(const World& world, const ObjectField& objects, const SidescanPlan& plan);

  /// Without objects. It is empty if the sensor is in the ground, or points up or down.
  void cut(const Fan& fan, Swath& swath) const;
  /// The objects that a beam of this width can touch.
  [[nodiscard]] std::vector<SeabedObject> objects_in(const Fan& fan, double beam_width_rad) const;
  /// Adds an object as it lies `squint_rad` ahead of the fan.
  void raise(const SeabedObject& object, const Fan& fan, double squint_rad, Swath& swath) const;

 private:
  /// What changes slowly, and is interpolated.
  struct Node {
    Vec2 north_east_m;
    double below_m;
    double reflectivity;
    double ripple_m;
    double ripple_phase_rad;
  };
  [[nodiscard]] Node node_at(const Fan& fan, double outward_m, double about_below_m) const;

  const Scene& scene_;
  const ObjectField& objects_;
  const SidescanPlan& plan_;
  Dice dice_;
  Roughness patches_;
  Roughness ripple_fields_;
  double largest_object_m_ = 0;
};

}  // namespace reckon
