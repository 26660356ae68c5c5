#include "estimator/vision/multiview.hpp"

#include <algorithm>
#include <numeric>
#include <opencv2/calib3d.hpp>

#include "estimator/geometry/rotation.hpp"
#include "estimator/vision/epipolar.hpp"

namespace reckon {
namespace {

/// A pose, with the sum of its squared errors in tolerances, each capped at 1.
struct ScoredPose {
  RobustPose pose;
  double cost = 0;

  void count(double squared_error) {
    const bool fits = squared_error < 1;
    pose.inlier.push_back(fits);
    pose.inlier_count += fits ? 1 : 0;
    cost += fits ? squared_error : 1;
  }
};

ScoredPose score_location(const Pose& T_camera_reference, std::span<const Vec3> points,
                          std::span<const Vec2> seen, double tolerance) {
  ScoredPose scored{{T_camera_reference.inverse()}};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3 point = T_camera_reference * points[i];
    const Vec2 miss = point.head<2>() / point.z() - seen[i];
    scored.count(point.z() > 0 ? miss.squaredNorm() / square(tolerance) : 1);
  }
  return scored;
}

/// Each T_camera_reference that fits three points, drawn at random from `pool`.
std::vector<Pose> three_point_poses(std::span<const Vec3> points, std::span<const Vec2> seen,
                                    const std::vector<int>& pool, cv::RNG& random) {
  std::vector<int> drawn;
  while (drawn.size() < 3) {
    const int index = pool[random.uniform(0, static_cast<int>(pool.size()))];
    if (std::ranges::find(drawn, index) == drawn.end()) drawn.push_back(index);
  }
  std::vector<cv::Point3d> corners;
  std::vector<cv::Point2d> images;
  for (const int index : drawn) {
    const Vec3 corner = points[index] - points[drawn[0]];
    corners.emplace_back(corner.x(), corner.y(), corner.z());
    images.emplace_back(seen[index].x(), seen[index].y());
  }
  std::vector<cv::Mat> turns;
  std::vector<cv::Mat> shifts;
  cv::solveP3P(corners, images, cv::Matx33d::eye(), cv::noArray(), turns, shifts, cv::SOLVEPNP_AP3P);
  std::vector<Pose> poses;
  for (std::size_t i = 0; i < turns.size(); ++i) {
    const Quat R = exp_rotation(Vec3(turns[i].ptr<double>()));
    poses.push_back({R, Vec3(shifts[i].ptr<double>()) - R * points[drawn[0]]});
  }
  return poses;
}

/// The two motions that a plane allows, each with either sign of its baseline.
std::vector<Pose> plane_poses(std::span<const Vec2> first, std::span<const Vec2> second, double tolerance) {
  std::vector<cv::Point2d> to;
  std::vector<cv::Point2d> from;
  for (const Vec2& point : first) to.emplace_back(point.x(), point.y());
  for (const Vec2& point : second) from.emplace_back(point.x(), point.y());
  const cv::Mat homography = cv::findHomography(from, to, cv::RANSAC, 1.5 * tolerance, cv::noArray(), 200);
  if (homography.empty() || !cv::checkRange(homography)) return {};
  std::vector<cv::Mat> turns;
  std::vector<cv::Mat> shifts;
  std::vector<cv::Mat> normals;
  cv::decomposeHomographyMat(homography, cv::Matx33d::eye(), turns, shifts, normals);
  std::vector<Pose> poses;
  for (std::size_t i = 0; i < turns.size(); ++i) {
    const Vec3 t(shifts[i].ptr<double>());
    const Mat3 R = Mat3(turns[i].ptr<double>()).transpose();
    if (t.norm() > 1e-9 && R.allFinite()) poses.push_back({Quat(R).normalized(), t.normalized()});
  }
  return poses;
}

ScoredPose score_motion(const Pose& T_first_second, std::span<const vision::RayPair> pairs,
                        double tolerance) {
  ScoredPose scored{{T_first_second}};
  const Vec3& t = T_first_second.translation;
  for (const vision::RayPair& rays : pairs) {
    const Vec3 turned = T_first_second.rotation * rays.second;
    const Vec3 normal = rays.first.cross(turned);
    const bool in_front = t.cross(turned).dot(normal) > 0 && t.cross(rays.first).dot(normal) > 0;
    // Noise puts a distant point on either side of infinity.
    const double error = in_front ? vision::epipolar_error(T_first_second, rays)
                                  : (rays.first - turned).norm() / std::numbers::sqrt2;
    scored.count(square(error / tolerance));
  }
  return scored;
}

/// The best of the four poses that share an essential matrix.
ScoredPose facing_the_points(const Pose& pose, std::span<const vision::RayPair> pairs, double tolerance) {
  const Vec3& t = pose.translation;
  std::optional<ScoredPose> best;
  for (const Quat& R : {pose.rotation, Quat(0, t.x(), t.y(), t.z()) * pose.rotation}) {
    for (const double sign : {1.0, -1.0}) {
      ScoredPose scored = score_motion({R, sign * t}, pairs, tolerance);
      if (!best || scored.cost < best->cost) best = std::move(scored);
    }
  }
  return *best;
}

/// Only these inliers tell anything of the baseline.
int count_with_parallax(const RobustPose& pose, std::span<const vision::RayPair> pairs, double tolerance) {
  int count = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const double parallax = (pairs[i].first - pose.T_reference_camera.rotation * pairs[i].second).norm();
    if (pose.inlier[i] && parallax > tolerance) ++count;
  }
  return count;
}

bool alike(const Pose& a, const Pose& b) {
  return a.rotation.angularDistance(b.rotation) < 0.05 && (a.translation - b.translation).norm() < 0.25;
}

}  // namespace

std::optional<RobustPose> locate_camera(std::span<const Vec3> points, std::span<const Vec2> seen,
                                        double tolerance) {
  constexpr int kLeastInliers = 4;
  constexpr double kLeastSamples = 8;
  constexpr double kMostSamples = 300;
  constexpr int kSamplesOfInliers = 16;
  if (points.size() != seen.size() || points.size() < kLeastInliers) return std::nullopt;
  cv::RNG random(1);
  ScoredPose best{{}, static_cast<double>(points.size())};
  std::vector<int> pool(points.size());
  std::iota(pool.begin(), pool.end(), 0);
  const auto sample = [&] {
    for (const Pose& pose : three_point_poses(points, seen, pool, random)) {
      ScoredPose scored = score_location(pose, points, seen, tolerance);
      if (scored.cost < best.cost) best = std::move(scored);
    }
  };
  double needed = kMostSamples;
  for (int count = 0; count < needed; ++count) {
    sample();
    const double clean = std::pow(std::max(best.pose.inlier_count, 1) / (points.size() + 1.0), 3);
    needed = std::clamp(std::log(1e-3) / std::log1p(-clean), kLeastSamples, kMostSamples);
  }
  if (best.pose.inlier_count < kLeastInliers) return std::nullopt;
  // Three right points may still be close together, or noisy.
  std::erase_if(pool, [&](int index) { return !best.pose.inlier[index]; });
  for (int count = 0; count < kSamplesOfInliers; ++count) sample();
  return best.pose;
}

std::vector<RobustPose> relative_poses(std::span<const Vec2> first, std::span<const Vec2> second,
                                       double tolerance) {
  constexpr int kLeastInliers = 8;
  // How much worse than the best a pose may fit, in mean squared tolerances.
  constexpr double kRivalMargin = 0.1;
  if (first.size() != second.size() || first.size() < kLeastInliers) return {};
  const std::vector<vision::RayPair> pairs = vision::ray_pairs(first, second);
  const auto apart = [&](const Vec2& point) { return (point - first.front()).norm() > tolerance; };
  if (std::ranges::none_of(first, apart)) return {};

  std::vector<ScoredPose> candidates;
  const auto propose = [&](const Pose& pose, double handicap) {
    ScoredPose scored = facing_the_points(pose, pairs, tolerance);
    scored.cost += handicap * scored.pose.inlier_count;
    const auto worse = std::ranges::upper_bound(candidates, scored.cost, {}, &ScoredPose::cost);
    candidates.insert(worse, std::move(scored));
  };
  std::vector<Pose> starts = plane_poses(first, second, tolerance);
  for (const Pose& pose : starts) propose(pose, 0);
  if (const auto pose = vision::five_point_pose(pairs, tolerance, 200)) starts.push_back(*pose);
  // On a plane the homography's poses are the more exact, though free ones fit the noise a little better.
  for (const Pose& start : starts)
    propose(vision::refine_relative_pose(start, pairs, tolerance), kRivalMargin / 2);

  std::vector<RobustPose> poses;
  for (const ScoredPose& candidate : candidates) {
    const RobustPose& pose = candidate.pose;
    if (candidate.cost > candidates.front().cost + kRivalMargin * candidates.front().pose.inlier_count) break;
    const bool known = std::ranges::any_of(poses, [&](const RobustPose& other) {
      return alike(other.T_reference_camera, pose.T_reference_camera);
    });
    if (!known && count_with_parallax(pose, pairs, tolerance) >= kLeastInliers) poses.push_back(pose);
  }
  return poses;
}

}  // namespace reckon
