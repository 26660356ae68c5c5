#include "simulator/camera/snow.hpp"

namespace reckon {
namespace {

constexpr double kSnowCellM = 0.5;
/// Beyond this a flake is too small to matter. It fades out over the last metre.
constexpr double kSnowSightM = 3;
constexpr double kNearestFlakeM = 0.1;
/// Near flakes are out of focus by about the lens's aperture.
constexpr double kDefocusM = 0.0008;

std::optional<Flake> flake_at(const Vec3& point, double radius_m, const Lens& lens) {
  const double range_m = point.norm();
  if (range_m < kNearestFlakeM || range_m > kSnowSightM) return std::nullopt;
  const auto pixel = lens.project(point);
  if (!pixel) return std::nullopt;
  const double px_per_m = lens.focal_px() / range_m;
  const double sharp_variance = square(radius_m * px_per_m) / 2;
  const double variance = sharp_variance + square(kDefocusM * px_per_m) + 0.3;
  return Flake{point.cast<float>(), pixel->cast<float>(), static_cast<float>(std::sqrt(variance)),
               static_cast<float>(sharp_variance / variance * std::min(kSnowSightM - range_m, 1.0))};
}

}  // namespace

std::vector<Flake> flakes_in_view(const WaterPlan& water, Dice dice, const Lens& lens,
                                  const Pose& T_world_camera, double time_s) {
  std::vector<Flake> flakes;
  if (water.snow_per_m3 <= 0) return flakes;
  const Mat3 R_camera_world = T_world_camera.rotation.conjugate().toRotationMatrix();
  const Vec3 camera_in_water = T_world_camera.translation - time_s * water.snow_drift_m_s;
  const Vec3 home = (camera_in_water / kSnowCellM).array().floor();
  constexpr int kReach = static_cast<int>(kSnowSightM / kSnowCellM);
  constexpr int kSide = 2 * kReach + 1;
  for (int k = 0; k < kSide * kSide * kSide; ++k) {
    const Vec3 cell =
        home + Eigen::Vector3i(k % kSide - kReach, k / kSide % kSide - kReach, k / (kSide * kSide) - kReach)
                   .cast<double>();
    const Vec3 middle = R_camera_world * (kSnowCellM * (cell + Vec3::Constant(0.5)) - camera_in_water);
    if (middle.z() < -kSnowCellM || middle.norm() > kSnowSightM + kSnowCellM) continue;
    Dice own = dice.of(std::llround(cell.x())).of(std::llround(cell.y())).of(std::llround(cell.z()));
    for (int left = own.count(water.snow_per_m3 * kSnowCellM * square(kSnowCellM)); left > 0; --left) {
      const Vec3 offset{own.between(-0.5, 0.5), own.between(-0.5, 0.5), own.between(-0.5, 0.5)};
      const double radius_m = 0.0008 + 0.0025 * square(own.between(0, 1));
      if (const auto flake = flake_at(middle + R_camera_world * (kSnowCellM * offset), radius_m, lens))
        flakes.push_back(*flake);
    }
  }
  return flakes;
}

void draw_flakes(const std::vector<Flake>& flakes, const Lighting& lighting, const Plane& range_m,
                 Plane& light) {
  constexpr float kFlakeAlbedo = 0.8F;
  for (const Flake& flake : flakes) {
    const float own_light = kFlakeAlbedo * lighting.from_speck(flake.point);
    const float own_range_m = flake.point.norm();
    const Eigen::Array2i low = (flake.pixel.array() - 3 * flake.sigma_px + 1).cast<int>().max(0);
    const Eigen::Array2i high = (flake.pixel.array() + 3 * flake.sigma_px).cast<int>();
    for (int y = low.y(); y <= std::min(high.y(), light.height - 1); ++y) {
      for (int x = low.x(); x <= std::min(high.x(), light.width - 1); ++x) {
        if (range_m.row(y)[x] < own_range_m) continue;
        const float out =
            (Eigen::Vector2f(x, y) - flake.pixel).squaredNorm() / (2 * flake.sigma_px * flake.sigma_px);
        light.row(y)[x] += flake.opacity * decay(out) * (own_light - light.row(y)[x]);
      }
    }
  }
}

}  // namespace reckon
