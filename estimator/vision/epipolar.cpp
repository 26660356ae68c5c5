#include "estimator/vision/epipolar.hpp"

#include <opencv2/calib3d.hpp>

#include "estimator/geometry/rotation.hpp"
#include "estimator/vision/median.hpp"

namespace reckon::vision {
namespace {

/// first · (t × R second), and how fast it changes as the rays move.
struct Coplanarity {
  Coplanarity(const Pose& T_first_second, const RayPair& rays)
      : turned(T_first_second.rotation * rays.second), normal(rays.first.cross(T_first_second.translation)) {
    slope = std::sqrt(normal.squaredNorm() + turned.cross(T_first_second.translation).squaredNorm() + 1e-12);
    error = normal.dot(turned) / slope;
  }

  Vec3 turned;
  Vec3 normal;
  double slope;
  double error;
};

}  // namespace

std::vector<RayPair> ray_pairs(std::span<const Vec2> first, std::span<const Vec2> second) {
  const auto ray = [](const Vec2& point) { return Vec3(point.x(), point.y(), 1).normalized(); };
  std::vector<RayPair> pairs(std::min(first.size(), second.size()));
  for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i] = {ray(first[i]), ray(second[i])};
  return pairs;
}

double epipolar_error(const Pose& T_first_second, const RayPair& rays) {
  return std::abs(Coplanarity(T_first_second, rays).error);
}

std::optional<Pose> five_point_pose(std::span<const RayPair> pairs, double tolerance, int max_samples) {
  if (pairs.size() < 6) return std::nullopt;
  std::vector<cv::Point2d> first;
  std::vector<cv::Point2d> second;
  for (const RayPair& rays : pairs) {
    first.emplace_back(rays.first.x() / rays.first.z(), rays.first.y() / rays.first.z());
    second.emplace_back(rays.second.x() / rays.second.z(), rays.second.y() / rays.second.z());
  }
  // OpenCV seeds this RANSAC afresh at each call.
  const cv::Mat essential =
      cv::findEssentialMat(second, first, cv::Matx33d::eye(), cv::RANSAC, 0.995, tolerance, max_samples);
  if (essential.rows != 3 || !cv::checkRange(essential)) return std::nullopt;
  cv::Matx33d R;
  cv::Matx33d twisted;
  cv::Vec3d t;
  cv::decomposeEssentialMat(essential, R, twisted, t);
  if (cv::trace(twisted) > cv::trace(R)) R = twisted;
  return Pose{Quat(Mat3(Mat3(R.val).transpose())), Vec3(t.val)};
}

Pose refine_relative_pose(Pose T_first_second, std::span<const RayPair> pairs, double tolerance) {
  using Step = cv::Vec<double, 5>;
  for (int iteration = 0; iteration < 12; ++iteration) {
    Vec3& t = T_first_second.translation;
    const Vec3 across = t.unitOrthogonal();
    const Vec3 up = t.cross(across);
    // The damping holds the baseline's direction where there is no parallax to tell it.
    auto H = cv::Matx<double, 5, 5>::eye() * square(tolerance);
    Step gradient;
    for (const RayPair& rays : pairs) {
      const Coplanarity fit(T_first_second, rays);
      if (!std::isfinite(fit.error)) continue;
      const Vec3 by_turn = fit.turned.cross(fit.normal) / fit.slope;
      const Vec3 slope_by_shift =
          -(rays.first * rays.first.dot(t) + fit.turned * fit.turned.dot(t)) / fit.slope;
      const Vec3 by_shift = (fit.turned.cross(rays.first) - fit.error * slope_by_shift) / fit.slope;
      const Step J(by_turn.x(), by_turn.y(), by_turn.z(), by_shift.dot(across), by_shift.dot(up));
      const double weight = 1 / square(1 + square(fit.error / tolerance));
      H += (J * weight) * J.t();
      gradient += J * (weight * fit.error);
    }
    const Step step = H.solve(-gradient, cv::DECOMP_CHOLESKY);
    T_first_second.rotation = (exp_rotation(Vec3(step.val)) * T_first_second.rotation).normalized();
    t = (t + step[3] * across + step[4] * up).normalized();
    if (cv::norm(step) < 0.1 * tolerance) break;
  }
  return T_first_second;
}

Quat fit_pure_turn(std::span<const RayPair> pairs) {
  Quat R_first_second = Quat::Identity();
  std::vector<double> misses(pairs.size());
  for (int iteration = 0; iteration < 8 && !pairs.empty(); ++iteration) {
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      misses[i] = (pairs[i].first - R_first_second * pairs[i].second).squaredNorm();
    }
    const double usual = 4 * median(misses) + 1e-12;
    Mat3 H = 1e-9 * Mat3::Identity();
    Vec3 pull = Vec3::Zero();
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const Vec3 turned = R_first_second * pairs[i].second;
      const double weight = 1 / square(1 + misses[i] / usual);
      H += weight * (Mat3::Identity() - turned * turned.transpose());
      pull += weight * turned.cross(pairs[i].first);
    }
    R_first_second = exp_rotation(H.inverse() * pull) * R_first_second;
  }
  return R_first_second;
}

}  // namespace reckon::vision
