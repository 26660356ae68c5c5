#include "simulator/camera/surfaces.hpp"

#include "simulator/camera/range_image.hpp"

namespace reckon {
namespace {

/// The way along the surface from the pixel `before` to the pixel `after`. At an outline, only the half that
/// stays on the surface of the pixel between them.
inline Eigen::Vector3f surface_tangent(const Plane& range_m, const VectorPlane& direction, int before,
                                       int pixel, int after) {
  const std::vector<float>& range = range_m.values;
  const float back = std::abs(range[pixel] - range[before]);
  const float onward = std::abs(range[after] - range[pixel]);
  if (std::abs(back - onward) > 0.02F * range[pixel] && before != pixel && after != pixel) {
    (back > onward ? before : after) = pixel;
  }
  return range[after] * direction.at(after) - range[before] * direction.at(before);
}

}  // namespace

void Surfaces::trace(const Scene& scene, const PixelRays& rays, const Pose& T_world_camera, double sight_m) {
  cast_inverse_ranges(scene, rays, T_world_camera, sight_m, range_m);
  for (float& value : range_m.values) value = std::min(1 / std::max(value, 0.5F / kOpenWaterM), kOpenWaterM);
  const int width = rays.width;
  for (int y = 0, k = 0; y < rays.height; ++y) {
    const int up = y > 0 ? width : 0;
    const int down = y + 1 < rays.height ? width : 0;
    for (int x = 0; x < width; ++x, ++k) {
      const Eigen::Vector3f across =
          surface_tangent(range_m, rays.direction, x > 0 ? k - 1 : k, k, x + 1 < width ? k + 1 : k);
      const Eigen::Vector3f outward =
          surface_tangent(range_m, rays.direction, k - up, k, k + down).cross(across);
      const float length = outward.norm();
      normal.set(k, length > 0 ? Eigen::Vector3f(outward * (1 / length)) : -rays.direction.at(k));
    }
  }
}

void Surfaces::paint(std::size_t channel, TextureReader& texture, const PixelRays& rays,
                     const Pose& T_world_camera) {
  // The texture's own filter is a little wider than it is asked to be.
  constexpr float kFootprintShare = 0.85F;
  // A footprint that is longer than this many widths is read as two halves.
  constexpr float kRoundEnough = 1.6F;
  const Eigen::Matrix3f R = T_world_camera.rotation.toRotationMatrix().cast<float>();
  std::vector<float>& out = albedo[channel].values;
  for (int k = 0; k < rays.width * rays.height; ++k) {
    const float range = range_m.values[k];
    if (range >= kOpenWaterM) {
      out[k] = 0;
      continue;
    }
    const Eigen::Vector3f ray = R * rays.direction.at(k);
    const Eigen::Vector3f facing = R * normal.at(k);
    const Vec3 point = T_world_camera.translation + (range * ray).cast<double>();
    const float width_m = kFootprintShare * range * rays.span_rad.values[k];
    const float cosine = std::max(-facing.dot(ray), 0.05F);
    const float length_m = width_m / cosine;
    if (length_m <= kRoundEnough * width_m) {
      out[k] = texture.albedo(point, facing, length_m);
    } else {
      const float part_m = std::max(kRoundEnough * width_m, length_m / 2);
      const Vec3 aside = (0.6F * (length_m - part_m) * (ray + cosine * facing)).cast<double>();
      out[k] =
          (texture.albedo(point + aside, facing, part_m) + texture.albedo(point - aside, facing, part_m)) / 2;
    }
  }
}

}  // namespace reckon
