#pragma once

#include "simulator/camera/surfaces.hpp"
#include "simulator/camera/water.hpp"

namespace reckon {

/// The lamps and the daylight as they are at one instant, in one channel and in a camera's frame. Nothing
/// throws a shadow.
class Lighting {
 public:
  Lighting(const std::vector<LampPlan>& lamps, const Optics& optics, const Pose& T_body_camera,
           const Quat& R_world_camera, double time_s);

  /// What the surfaces reflect, less what the water takes from it on the way to the camera.
  void shine(const PixelRays& rays, const Surfaces& surfaces, const Plane& albedo, Plane& light) const;
  /// Adds what the water before each surface scatters back.
  void add_backscatter(const PixelRays& rays, const Plane& range_m, Plane& light) const;
  /// What reaches the camera from a white speck.
  [[nodiscard]] float from_speck(const Eigen::Vector3f& point) const;

 private:
  struct Lamp {
    Eigen::Vector3f position;
    Eigen::Vector3f axis;
    float edge_cosine;
    /// The light falls off over this much of the cosine, inward from the edge.
    float per_cosine;
    float power;
    float loss_per_m;

    /// On a surface that faces the lamp, at this offset from it.
    [[nodiscard]] float light_at(float x, float y, float z, float distance_m) const;
  };

  [[nodiscard]] float lamplight(const Eigen::Vector3f& point) const;
  /// The lamps' backscatter along a ray without end.
  [[nodiscard]] float glow(const Eigen::Vector3f& direction) const;

  Optics optics_;
  Eigen::Vector3f up_;
  std::vector<Lamp> lamps_;
};

}  // namespace reckon
