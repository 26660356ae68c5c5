#include "estimator/vision/multiview.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "estimator/geometry/rotation.hpp"

namespace reckon::test {
namespace {

constexpr double kTolerance = 0.003;

/// 120 points about 3 m before a first camera, as it and a second one see them. Each fourth match is wrong.
struct TwoViews {
  TwoViews(const Pose& T_first_second, double relief_m, unsigned seed) {
    std::mt19937 random(seed);
    const auto within = [&](double size) { return size * (random() / 2147483648.0 - 1); };
    for (int i = 0; i < 120; ++i) {
      const Vec3 point{within(1.5), within(1.2), 3 + within(relief_m)};
      points.push_back(point);
      const Vec3 other = T_first_second.inverse() * point;
      const double slip = i % 4 == 0 ? 0.3 : 0.001;
      first.emplace_back(point.head<2>() / point.z() + Vec2{within(0.001), within(0.001)});
      second.emplace_back(other.head<2>() / other.z() + Vec2{within(slip), within(slip)});
    }
  }

  std::vector<Vec3> points;
  std::vector<Vec2> first;
  std::vector<Vec2> second;
};

bool has_motion(const RobustPose& found, const Pose& truth) {
  const Pose& pose = found.T_reference_camera;
  return pose.rotation.angularDistance(truth.rotation) < 0.015 &&
         (pose.translation - truth.translation.normalized()).norm() < 0.08;
}

TEST_CASE("a camera is located among wrong matches on flat and on rough ground") {
  const Pose truth{exp_rotation({0.1, -0.2, 2}), {0.4, -0.2, 0.3}};
  for (unsigned seed = 0; seed < 10; ++seed) {
    const TwoViews views(truth, seed % 2, seed);
    const auto found = locate_camera(views.points, views.second, kTolerance);
    REQUIRE(found);
    CHECK((found->T_reference_camera.translation - truth.translation).norm() < 0.04);
    CHECK(found->T_reference_camera.rotation.angularDistance(truth.rotation) < 0.015);
    CHECK(found->inlier_count >= 85);
    CHECK(found->inlier_count == std::ranges::count(found->inlier, true));
    CHECK_FALSE(found->inlier[0]);
  }
}

TEST_CASE("two views of rough ground give one motion") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const Pose truth{exp_rotation({0.05, -0.1, 0.3 * seed}),
                     {0.4 * std::cos(seed), 0.2, 0.4 * std::sin(seed)}};
    const TwoViews views(truth, 1, seed);
    const auto poses = relative_poses(views.first, views.second, kTolerance);
    REQUIRE(poses.size() == 1);
    CHECK(has_motion(poses[0], truth));
    CHECK(poses[0].inlier_count >= 88);
  }
}

TEST_CASE("two views of flat ground give the true motion and at most its twin") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Pose truth{exp_rotation({0.05, -0.1, 0.1}), {0.4 * std::cos(seed), 0.2, 0.4 * std::sin(seed)}};
    const TwoViews views(truth, 0, seed);
    const auto poses = relative_poses(views.first, views.second, kTolerance);
    CAPTURE(seed);
    CHECK(poses.size() <= 2);
    CHECK(std::ranges::count_if(poses, [&](const RobustPose& pose) { return has_motion(pose, truth); }) == 1);
  }
}

TEST_CASE("too few or coincident points give no pose") {
  for (const std::size_t count : {0, 3, 30}) {
    const std::vector<Vec3> points(count, Vec3(0, 0, 1));
    const std::vector<Vec2> seen(count, Vec2(0.1, 0.2));
    CHECK_FALSE(locate_camera(points, seen, kTolerance));
    CHECK(relative_poses(seen, seen, kTolerance).empty());
  }
}

}  // namespace
}  // namespace reckon::test
