#pragma once

#include <algorithm>

#include "config/scene_plan.hpp"
#include "simulator/channel.hpp"

namespace reckon {

/// How the water treats one channel's light at one instant.
struct Optics {
  Optics(const WaterPlan& plan, Channel channel, double time_s);

  /// Of the light from a surface on its way to the camera.
  [[nodiscard]] float attenuation_per_m() const { return absorption_per_m + scattering_per_m; }
  /// Less of a lamp's light is lost, because what is scattered forward still lights the scene.
  [[nodiscard]] float lamp_loss_per_m() const { return absorption_per_m + 0.3F * scattering_per_m; }

  float absorption_per_m;
  float scattering_per_m;
  /// The sigma of the halo that forward scatter makes.
  float halo_rad;
  /// Murky water needs more gain, and so gives more noise.
  float noise_factor;
  float ambient_light;
  /// No surface can be made out beyond this. Zero in a blackout.
  double sight_m;
};

/// exp(−x) for x ≥ 0, to 0.1 % of 1, in a form that vectorises.
inline float decay(float x) {
  const float small = std::min(x, 30.0F) * (1.0F / 16);
  float y = 1 / (1 + small * (1 + 0.5F * small));
  y *= y;
  y *= y;
  y *= y;
  return y * y;
}

}  // namespace reckon
