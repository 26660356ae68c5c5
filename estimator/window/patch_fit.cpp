#include "estimator/window/patch_fit.hpp"

namespace reckon {
namespace {

constexpr std::size_t kLeastPatchPoints = 4;
/// About 55° of incidence.
constexpr double kSteepestSlope = 1.4;
/// No surface is taken to be smoother than this share of the patch's size.
constexpr double kLeastRoughnessShare = 0.04;

}  // namespace

std::optional<PatchPlane> fit_patch(std::vector<PatchPoint> points, const Vec3& beam_direction) {
  const Vec3 across = beam_direction.unitOrthogonal();
  Mat3 R_beam;
  R_beam << across.transpose(), beam_direction.cross(across).transpose(), beam_direction.transpose();
  while (points.size() >= kLeastPatchPoints) {
    const auto count = static_cast<double>(points.size());
    PatchPlane plane{Vec3::Zero()};
    for (const PatchPoint& point : points) plane.centroid_m += point.position_m / count;
    Mat3 scatter = Mat3::Zero();
    for (const PatchPoint& point : points) {
      const Vec3 offset = R_beam * (point.position_m - plane.centroid_m);
      scatter += offset * offset.transpose();
    }
    // The distance along the beam, regressed on the place across it, with a weak pull toward no slope.
    const double size_m = std::sqrt(scatter.topLeftCorner<2, 2>().trace() / count);
    const Eigen::Matrix2d spread =
        scatter.topLeftCorner<2, 2>() + square(0.1 * size_m + 1e-3) * Eigen::Matrix2d::Identity();
    const Vec2 slope = spread.inverse() * scatter.block<2, 1>(0, 2);
    plane.normal = (R_beam.transpose() * Vec3(-slope.x(), -slope.y(), 1)).normalized();

    const auto miss_m = [&plane](const PatchPoint& point) {
      return std::abs(plane.normal.dot(point.position_m - plane.centroid_m));
    };
    double miss_sum = 0;
    double error_sum = 0;
    for (const PatchPoint& point : points) {
      miss_sum += square(miss_m(point));
      error_sum += square(plane.normal.dot(point.error_m));
    }
    const auto worst = std::ranges::max_element(points, {}, miss_m);
    const double least_variance = error_sum / count + square(kLeastRoughnessShare * size_m);
    const double others = (miss_sum - square(miss_m(*worst))) / std::max(count - 4, 1.0);
    if (square(miss_m(*worst)) > 9 * std::max(others, least_variance)) {
      points.erase(worst);
      continue;
    }
    if (slope.norm() > kSteepestSlope) break;
    const double variance = std::max(miss_sum / (count - 3), least_variance);
    plane.roughness_m = std::sqrt(variance - error_sum / count);
    // Bumps are wider than the points' spacing, so they do not average out as the points' own errors do.
    plane.offset_sigma_m = std::sqrt(variance / count + square(plane.roughness_m) / 4);
    plane.slope_sigma = std::sqrt(variance * spread.inverse().trace());
    return plane;
  }
  return std::nullopt;
}

}  // namespace reckon
