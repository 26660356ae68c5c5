#pragma once

#include "simulator/camera/lighting.hpp"
#include "simulator/dice.hpp"

namespace reckon {

/// A particle of marine snow, as one camera sees it.
struct Flake {
  Eigen::Vector3f point;
  Eigen::Vector2f pixel;
  /// Of its blurred spot, and the share of the spot's middle that it hides.
  float sigma_px;
  float opacity;
};

/// The flakes in view. They fill all of the water and drift with it, so that each camera and each frame meet
/// the same ones.
[[nodiscard]] std::vector<Flake> flakes_in_view(const WaterPlan& water, Dice dice, const Lens& lens,
                                                const Pose& T_world_camera, double time_s);

/// Draws those that are nearer than the surfaces.
void draw_flakes(const std::vector<Flake>& flakes, const Lighting& lighting, const Plane& range_m,
                 Plane& light);

}  // namespace reckon
