#include "simulator/camera/pixel_rays.hpp"

namespace reckon {

PixelRays::PixelRays(const Lens& lens, double vignetting)
    : width(lens.width()),
      height(lens.height()),
      direction(width, height),
      span_rad(width, height),
      throughput(width, height) {
  const Vec2 centre = lens.to_pixel(Vec2::Zero());
  const double corner_squared = (square(width) + square(height)) / 4;
  for (int v = 0, k = 0; v < height; ++v) {
    for (int u = 0; u < width; ++u, ++k) {
      const Vec2 pixel(u, v);
      const std::optional<Vec2> found = lens.to_point(pixel);
      const Vec2 point = found.value_or(Vec2::Zero());
      const Vec3 ray = point.homogeneous().normalized();
      direction.set(k, ray.cast<float>());
      // A unit area of the plane z = 1 is a solid angle of z³.
      const double solid_angle = ray.z() * square(ray.z()) / std::abs(lens.jacobian(point).determinant());
      span_rad.values[k] = static_cast<float>(std::sqrt(solid_angle));
      const double loss = vignetting * (pixel - centre).squaredNorm() / corner_squared;
      throughput.values[k] = found ? static_cast<float>(std::max(1 - loss, 0.0)) : 0;
    }
  }
}

}  // namespace reckon
