#include "simulator/camera/range_image.hpp"

#include <algorithm>

namespace reckon {
namespace {

/// The coarse grid's spacing is at most this. What is thinner can be missed.
constexpr float kCoarseRad = 0.04F;
/// The third and second differences of inverse range that still count as smooth, over a pixel's angle. The
/// error in the range is then a small share of a pixel's footprint.
constexpr float kMostThirdDifference = 1.6F;
constexpr float kMostSecondDifference = 5;

class RangeRefiner {
 public:
  RangeRefiner(const Scene& scene, const PixelRays& rays, const Pose& T_world_camera, double sight_m,
               Plane& out)
      : scene_(scene),
        rays_(rays),
        origin_(T_world_camera.translation),
        R_world_camera_(T_world_camera.rotation.toRotationMatrix()),
        sight_m_(sight_m),
        pixel_rad_(rays.span_rad.row(rays.height / 2)[rays.width / 2]),
        out_(out.values.data()) {}

  void run() {
    const int width = rays_.width;
    const int height = rays_.height;
    int step = 1;
    while (static_cast<float>(2 * step) * pixel_rad_ < kCoarseRad && 8 * step < std::min(width, height))
      step *= 2;
    for (int y = 0; y < height; y += step) {
      for (int x = 0; x < width; x += step) cast(y * width + x, 0);
    }
    for (step /= 2; step >= 1; step /= 2) {
      for (int y = 0; y < height; y += 2 * step) {
        for (int x = step; x < width; x += 2 * step)
          fill(y * width + x, step, x >= 3 * step, x + step < width, x + 3 * step < width);
      }
      for (int y = step; y < height; y += 2 * step) {
        for (int x = 0; x < width; x += step)
          fill(y * width + x, step * width, y >= 3 * step, y + step < height, y + 3 * step < height);
      }
    }
  }

 private:
  /// The search begins a little before the nearest neighbour, where there is one.
  void cast(int pixel, float nearest_inverse) {
    const Vec3 direction = R_world_camera_ * rays_.direction.at(pixel).cast<double>();
    const double from_m = nearest_inverse > 0 ? 0.98 / nearest_inverse : 0;
    double range_m = scene_.range_m({origin_, direction, from_m, sight_m_});
    if (range_m == from_m) range_m = scene_.range_m({origin_, direction, 0, sight_m_});
    out_[pixel] = static_cast<float>(1 / std::max(range_m, 1e-3));
  }

  /// From the known pixels at odd multiples of `stride`: those at −3, +1 and +3 only if they are in the
  /// image.
  [[gnu::always_inline]] void fill(int pixel, int stride, bool has_far_before, bool has_after,
                                   bool has_far_after) {
    if (!has_after) return cast(pixel, 0);
    const int first = pixel - (!has_far_before ? 1 : has_far_after ? 3 : 5) * stride;
    const float a = out_[first];
    const float b = out_[first + 2 * stride];
    const float c = out_[first + 4 * stride];
    const float d = out_[first + 6 * stride];
    const float unit = 0.5F * (b + c) * pixel_rad_;
    if (std::abs(a - d + 3 * (c - b)) > kMostThirdDifference * unit ||
        std::abs(a + d - b - c) > kMostSecondDifference * unit) {
      return cast(pixel, std::max(out_[pixel - stride], out_[pixel + stride]));
    }
    const float sixteenths = !has_far_before ? 5 * (a - c) + 15 * b + d
                             : has_far_after ? 9 * (b + c) - a - d
                                             : 5 * (d - b) + 15 * c + a;
    out_[pixel] = sixteenths / 16;
  }

  const Scene& scene_;
  const PixelRays& rays_;
  Vec3 origin_;
  Mat3 R_world_camera_;
  double sight_m_;
  float pixel_rad_;
  float* out_;
};

}  // namespace

void cast_inverse_ranges(const Scene& scene, const PixelRays& rays, const Pose& T_world_camera,
                         double sight_m, Plane& inverse_range) {
  RangeRefiner(scene, rays, T_world_camera, sight_m, inverse_range).run();
}

}  // namespace reckon
