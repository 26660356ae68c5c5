#include "simulator/camera/renderer.hpp"

#include "simulator/camera/exposure.hpp"
#include "simulator/camera/snow.hpp"
#include "simulator/random.hpp"

namespace reckon {

Renderer::Renderer(const World& world, SensorId camera)
    : world_(world),
      plan_(world.scenario.faults.at(camera).camera),
      truth_(world.scenario, camera),
      lens_(world.scenario.rig.sensors[camera].camera),
      rays_(lens_, plan_.vignetting),
      channels_(plan_.colour ? std::vector{Channel::red, Channel::green, Channel::blue}
                             : std::vector{Channel::grey}),
      shoal_(world),
      snow_dice_(Random(world.scenario.seed, ".snow").dice()),
      noise_dice_(Random(world.scenario.seed, world.scenario.rig.sensors[camera].name + "/noise").dice()),
      surfaces_(rays_.width, rays_.height, channels_.size()),
      light_(channels_.size(), Plane(rays_.width, rays_.height)),
      blurred_(rays_.width, rays_.height) {
  for (const Channel channel : channels_) textures_.emplace_back(world.scene.texture(channel));
}

Picture Renderer::render(TimeNs stamp_ns) {
  const WaterPlan& water = world_.scenario.water;
  const double time_s = truth_.exposure_s(stamp_ns);
  const Pose T_world_camera = truth_.T_world_camera(world_.path, stamp_ns);
  const Optics overall(water, Channel::grey, time_s);
  find_surfaces(T_world_camera, time_s, overall.sight_m);
  const std::vector<Flake> flakes = overall.sight_m > 0
                                        ? flakes_in_view(water, snow_dice_, lens_, T_world_camera, time_s)
                                        : std::vector<Flake>();
  for (std::size_t c = 0; c < channels_.size(); ++c) {
    const Optics optics(water, channels_[c], time_s);
    const Lighting lighting(world_.scenario.lamps, optics, truth_.T_body_camera, T_world_camera.rotation,
                            time_s);
    lighting.shine(rays_, surfaces_, surfaces_.albedo[c], light_[c]);
    scatter_forward(optics, light_[c]);
    draw_flakes(flakes, lighting, surfaces_.range_m, light_[c]);
    lighting.add_backscatter(rays_, surfaces_.range_m, light_[c]);
    pass_lens(light_[c]);
  }
  return expose(light_, plan_, overall.noise_factor, noise_dice_.of(stamp_ns));
}

void Renderer::find_surfaces(const Pose& T_world_camera, double time_s, double sight_m) {
  surfaces_.trace(world_.scene, rays_, T_world_camera, sight_m);
  for (std::size_t c = 0; c < channels_.size(); ++c) surfaces_.paint(c, textures_[c], rays_, T_world_camera);
  if (sight_m == 0) return;
  for (const Fish& fish : shoal_.at(time_s)) fish.draw(rays_, T_world_camera, channels_, surfaces_);
}

void Renderer::scatter_forward(const Optics& optics, Plane& light) {
  // Of what is scattered out of a ray, this much is only deflected a little, and arrives as a halo.
  constexpr float kForwardShare = 0.4F;
  constexpr float kMostHalo = 4;
  blur(light, optics.halo_rad * static_cast<float>(lens_.focal_px()), blurred_);
  const float per_m = kForwardShare * optics.scattering_per_m;
  const float* range = surfaces_.range_m.row(0);
  const float* halo = blurred_.row(0);
  float* out = light.row(0);
  for (int k = 0; k < light.width * light.height; ++k)
    out[k] += std::min(per_m * range[k], kMostHalo) * halo[k];
}

void Renderer::pass_lens(Plane& light) {
  constexpr float kLensBlurPx = 0.5F;
  blur(light, kLensBlurPx, blurred_);
  std::ranges::transform(blurred_.values, rays_.throughput.values, light.values.begin(), std::multiplies());
}

}  // namespace reckon
