#pragma once

#include "simulator/camera/fish.hpp"
#include "simulator/camera/picture.hpp"
#include "simulator/camera/true_camera.hpp"
#include "simulator/camera/water.hpp"

namespace reckon {

/// Makes one camera's frames. A frame follows from the scenario and its stamp alone, so frames may be made in
/// any order, and on several threads if each has its own renderer.
class Renderer {
 public:
  /// Throws an InputError for a photograph that is unfit.
  Renderer(const World& world, SensorId camera);

  [[nodiscard]] Picture render(TimeNs stamp_ns);
  /// Of each pixel of the last frame, fish included; kOpenWaterM where it saw nothing.
  [[nodiscard]] const Plane& range_m() const { return surfaces_.range_m; }

 private:
  void find_surfaces(const Pose& T_world_camera, double time_s, double sight_m);
  void scatter_forward(const Optics& optics, Plane& light);
  void pass_lens(Plane& light);

  World world_;
  const CameraPlan& plan_;
  TrueCamera truth_;
  Lens lens_;
  PixelRays rays_;
  std::vector<Channel> channels_;
  std::vector<TextureReader> textures_;
  Shoal shoal_;
  Dice snow_dice_;
  Dice noise_dice_;
  Surfaces surfaces_;
  std::vector<Plane> light_;
  Plane blurred_;
};

}  // namespace reckon
