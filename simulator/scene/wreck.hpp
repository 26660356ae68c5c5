#pragma once

#include "simulator/scene/roughness.hpp"
#include "simulator/scene/shape.hpp"

namespace reckon {

/// A hollow hull with a pointed bow, hatches in its deck, breaches in its sides and a deckhouse aft.
class Wreck : public Shape {
 public:
  /// `ground_m` is the seabed's depth at its centre.
  Wreck(const WreckPlan& plan, double ground_m, Dice dice);

  [[nodiscard]] double range_m(const Ray& ray) const override;

 private:
  /// About the distance to the plating, for a point in the hull's frame: forward, right, down from its
  /// middle.
  [[nodiscard]] double gap_m(const Vec3& point) const;

  Pose T_hull_world_;
  /// Half the length, beam and height.
  Vec3 half_m_;
  Roughness dents_;
};

}  // namespace reckon
