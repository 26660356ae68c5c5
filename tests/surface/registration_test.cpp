#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "estimator/surface/sightings.hpp"
#include "estimator/vision/median.hpp"
#include "surface/surface_sources.hpp"

namespace reckon::test {
namespace {

/// From 0 to 1. Irrational steps fill the range evenly, for any number of indices.
double scattered(int index, int prime) {
  return std::fmod((index + 1) * std::sqrt(prime), 1.0);
}

/// Each even station is 1 to 4 m high. The next is up to 0.6 altitudes from it, higher or lower, and turned.
std::vector<Station> revisits(int count) {
  std::vector<Station> stations;
  for (int i = 0; i < count; ++i) {
    const Station first{8.0 * i, 0, 1 + 3 * scattered(i, 2), 0};
    const double step_m = 0.6 * first.altitude_m * scattered(i, 3);
    const double bearing_rad = 2 * kPi * scattered(i, 5);
    stations.push_back(first);
    stations.push_back({first.north_m + step_m * std::cos(bearing_rad), step_m * std::sin(bearing_rad),
                        first.altitude_m * (0.8 + 0.45 * scattered(i, 7)), kPi * i / (count - 1)});
  }
  return stations;
}

std::vector<LocalSurface> surfaces_of(RenderedPairs& pairs, std::size_t count) {
  std::vector<LocalSurface> surfaces(count);
  for (std::size_t i = 0; i < count; ++i) surfaces[i] = pairs.surface(i);
  return surfaces;
}

struct Verdicts {
  int pairs = 0;
  int right = 0;
  int wrong = 0;
};

Verdicts register_all(const std::string& world, int width, const std::vector<Station>& stations) {
  RenderedPairs pairs(world, width, stations);
  const std::vector<LocalSurface> surfaces = surfaces_of(pairs, stations.size());
  Verdicts verdicts;
  for (int seen = 0; seen < std::ssize(surfaces); ++seen) {
    REQUIRE(surfaces[seen].points.size() > 100);
    for (int known = 0; known < seen; ++known, ++verdicts.pairs) {
      const auto found = register_surfaces(surfaces[known], surfaces[seen]);
      const Pose truth = pairs.T_world_camera(known).inverse() * pairs.T_world_camera(seen);
      if (found) ++(is_false(found, truth) ? verdicts.wrong : verdicts.right);
    }
  }
  return verdicts;
}

}  // namespace

TEST_CASE("registration's covariance is honest at any altitude, overlap and turn") {
  std::string world;
  SUBCASE("on flat ground") {
    world = "scene: {seabed: {}}";
  }
  SUBCASE("on bumps in turbid water") {
    world = "scene: {seabed: {amplitude_m: 0.25, wavelength_m: 2}}\nwater: {turbidity: medium}";
  }
  const int count = sweep_size(10, 60);
  RenderedPairs pairs(world, 320, revisits(count));
  std::vector<double> errors_m;
  double mean_nees = 0;
  for (int i = 0; i < 2 * count; i += 2) {
    const Registration found =
        register_surfaces(pairs.surface(i), pairs.surface(i + 1)).value_or(Registration{});
    REQUIRE_MESSAGE(found.inliers > 0, "station ", i);
    const Pose truth = pairs.T_world_camera(i).inverse() * pairs.T_world_camera(i + 1);
    const double nees = nees_of(found.pose, truth);
    // One in 10,000 for six degrees of freedom.
    CHECK(nees < 27.9);
    mean_nees += nees / count;
    errors_m.push_back(error_of(found.pose, truth).tail<3>().norm());
  }
  MESSAGE(count, " pairs: mean NEES ", mean_nees, ", median error ", vision::median(errors_m), " m");
  CHECK(mean_nees > 3);
  // Three sigmas of the mean of so many.
  CHECK(mean_nees < 6 + 3 * std::sqrt(12.0 / count));
  CHECK(vision::median(errors_m) < 0.01);
}

TEST_CASE("a faulty lens calibration widens the covariance") {
  RenderedPairs pairs("scene: {seabed: {}}", 320, {{}, {.north_m = 0.6, .heading_rad = 1}});
  const auto sigma_m = [&](double distortion_error) {
    Rig rig = pairs.rig();
    for (Sensor& sensor : rig.sensors) sensor.camera.distortion[0] += distortion_error;
    SurfaceMaker maker(rig, {});
    const auto surface_at = [&](int i) { return maker.make(pairs.frame(0, i), pairs.frame(1, i)); };
    const Registration found = register_surfaces(surface_at(0), surface_at(1)).value_or(Registration{});
    const double sigma = std::sqrt(found.pose.covariance.bottomRightCorner<3, 3>().trace());
    const Pose truth = pairs.T_world_camera(0).inverse() * pairs.T_world_camera(1);
    CHECK(error_of(found.pose, truth).tail<3>().norm() < 3 * sigma);
    return sigma;
  };
  CHECK(sigma_m(0.02) > 5 * sigma_m(0));
}

TEST_CASE("none of a thousand pairs from different places registers, though the gravel's stones recur") {
  std::vector<Station> stations;
  for (int row = 0, i = 0; i < 46; ++i, row = i / 7) {
    stations.push_back({6 * row + scattered(i, 2), 6 * (i % 7) + scattered(i, 3), 1.8 + 0.4 * scattered(i, 5),
                        2 * kPi * scattered(i, 7)});
  }
  const Verdicts verdicts = register_all("scene: {seabed: {}}", sweep_size(232, 640), stations);
  CHECK(verdicts.pairs > 1000);
  CHECK(verdicts.wrong == 0);
}

TEST_CASE("ripples and tiles register in the right place or not at all") {
  std::string pattern;
  SUBCASE("ripples") {
    pattern = "ripples, period_m: 0.4";
  }
  SUBCASE("tiles") {
    pattern = "tiles";
  }
  std::vector<Station> stations(sweep_size(8, 46));
  for (std::size_t i = 0; i < stations.size(); ++i) stations[i].north_m = 0.7 * i;
  const Verdicts verdicts = register_all("scene: {seabed: {}, texture: {pattern: " + pattern + "}}",
                                         sweep_size(400, 640), stations);
  MESSAGE(pattern, ": of ", verdicts.pairs, " pairs, ", verdicts.right, " right and ", verdicts.wrong,
          " wrong");
  CHECK(verdicts.wrong == 0);
  CHECK(verdicts.right >= std::ssize(stations) / 2);
}

TEST_CASE("likeness puts the overlapping surface first") {
  constexpr int kPlaces = 4;
  RenderedPairs pairs("scene: {seabed: {}}", 320, revisits(kPlaces));
  const std::vector<LocalSurface> surfaces = surfaces_of(pairs, std::size_t{2} * kPlaces);
  for (int seen = 1; seen < 2 * kPlaces; seen += 2) {
    for (int other = 0; other < 2 * kPlaces; other += 2) {
      if (other == seen - 1) continue;
      CHECK(likeness(surfaces[seen - 1], surfaces[seen]) > likeness(surfaces[other], surfaces[seen]));
    }
  }
}

TEST_CASE("a surface registers to itself with some doubt, and not to one with too few points") {
  const LocalSurface whole = RenderedPairs("scene: {seabed: {}}", 320, {{}}).surface(0);
  const Registration same = register_surfaces(whole, whole).value_or(Registration{});
  CHECK(same.inliers == whole.points.size());
  CHECK(same.pose.T_a_b.translation.norm() < 1e-6);
  CHECK(same.pose.covariance.diagonal().minCoeff() > 1e-14);
  for (const std::size_t count : {0, 1, 3, 14}) {
    LocalSurface few = whole;
    few.points.resize(count);
    CHECK(!register_surfaces(whole, few));
    CHECK(!register_surfaces(few, whole));
    CHECK(likeness(few, whole) < 0.1 * likeness(whole, whole));
  }
}

TEST_CASE("a residual's derivative by the pose is the numeric one") {
  const Pose pose{exp_rotation(Vec3(0.2, -0.1, 2)), {0.3, -0.2, 0.4}};
  const Vec3 seen_m(0.5, -0.7, 2);
  const LocalSurface both{.baseline_m = {0.2, 0, 0},
                          .points = {{(pose * seen_m).cast<float>(), 1e-3F}, {seen_m.cast<float>(), 1e-3F}}};
  const std::vector<surface::Sighting> sightings = surface::sightings_of(both);
  const auto residual_at = [&](const Eigen::Matrix<double, 6, 1>& step) {
    return residual_of(sightings[0], sightings[1],
                       (exp_rotation(step.head<3>()) * pose.rotation).toRotationMatrix(),
                       pose.translation + step.tail<3>());
  };
  for (int axis = 0; axis < 6; ++axis) {
    const Eigen::Matrix<double, 6, 1> step = 1e-5 * Eigen::Matrix<double, 6, 1>::Unit(axis);
    const Vec3 numeric = (residual_at(-step).miss - residual_at(step).miss) / 2e-5;
    CHECK((numeric - residual_at(0 * step).by_pose.col(axis)).norm() < 1e-5);
  }
}

}  // namespace reckon::test
