#include "simulator/camera/surfaces.hpp"

#include "simulator/camera/range_image.hpp"

namespace reckon {
namespace {

/// Part of a row of points, along one axis, with room for a neighbour at each end.
constexpr int kRun = 128;
using RunOfPoints = std::array<float, kRun + 2>;

/// How much of the way to each of two neighbours makes the tangent at a pixel. At an outline, it is only the
/// way that stays on the pixel's own surface.
struct TangentShares {
  TangentShares(float before_m, float own_m, float after_m) {
    const float excess = std::abs(own_m - before_m) - std::abs(after_m - own_m);
    back = excess > 0.02F * own_m ? 1e-6F : 1;
    onward = -excess > 0.02F * own_m ? 1e-6F : 1;
  }
  [[nodiscard]] float along(float before, float own, float after) const {
    return back * (own - before) + onward * (after - own);
  }

  float back;
  float onward;
};

/// The normals of up to kRun pixels of row `y`, from `left` on.
void find_normals(const PixelRays& rays, const Plane& range_m, int left, int y, VectorPlane& normal) {
  const int count = std::min(kRun, rays.width - left);
  // By row (above, own, below) and then by x, y, z and range. Beyond the image's edges a pixel repeats.
  std::array<std::array<RunOfPoints, 4>, 3> points;
  for (int j = 0; j < 3; ++j) {
    const int first = std::clamp(y + j - 1, 0, rays.height - 1) * rays.width + left;
    const auto put = [&](int i, int k) {
      const float range = range_m.values[k];
      points[j][0][i] = range * rays.direction.x.values[k];
      points[j][1][i] = range * rays.direction.y.values[k];
      points[j][2][i] = range * rays.direction.z.values[k];
      points[j][3][i] = range;
    };
    for (int i = 0; i < count; ++i) put(i + 1, first + i);
    put(0, left > 0 ? first - 1 : first);
    put(count + 1, left + count < rays.width ? first + count : first + count - 1);
  }
  const auto& above = points[0];
  const auto& own = points[1];
  const auto& below = points[2];
  std::array<RunOfPoints, 3> found;
  for (int i = 1; i <= count; ++i) {
    const TangentShares across(own[3][i - 1], own[3][i], own[3][i + 1]);
    const TangentShares down(above[3][i], own[3][i], below[3][i]);
    const auto rightward = [&](int axis) {
      return across.along(own[axis][i - 1], own[axis][i], own[axis][i + 1]);
    };
    const auto downward = [&](int axis) { return down.along(above[axis][i], own[axis][i], below[axis][i]); };
    const float nx = downward(1) * rightward(2) - downward(2) * rightward(1);
    const float ny = downward(2) * rightward(0) - downward(0) * rightward(2);
    const float nz = downward(0) * rightward(1) - downward(1) * rightward(0) - 1e-15F;
    const float per_length = 1 / std::sqrt(nx * nx + ny * ny + nz * nz);
    found[0][i] = nx * per_length;
    found[1][i] = ny * per_length;
    found[2][i] = nz * per_length;
  }
  std::copy_n(&found[0][1], count, normal.x.row(y) + left);
  std::copy_n(&found[1][1], count, normal.y.row(y) + left);
  std::copy_n(&found[2][1], count, normal.z.row(y) + left);
}

}  // namespace

void Surfaces::trace(const Scene& scene, const PixelRays& rays, const Pose& T_world_camera, double sight_m) {
  cast_inverse_ranges(scene, rays, T_world_camera, sight_m, range_m);
  for (float& value : range_m.values) value = value > 1 / kOpenWaterM ? 1 / value : kOpenWaterM;
  for (int y = 0; y < rays.height; ++y) {
    for (int left = 0; left < rays.width; left += kRun) find_normals(rays, range_m, left, y, normal);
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
