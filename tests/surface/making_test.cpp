#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "estimator/surface/outliers.hpp"
#include "estimator/vision/median.hpp"
#include "surface/surface_sources.hpp"

namespace reckon::test {
namespace {

/// From the ground, along each point's ray.
std::vector<double> range_errors_m(const RenderedPairs& pairs, const LocalSurface& made) {
  const Pose T_world_camera = pairs.T_world_camera(0);
  std::vector<double> errors_m;
  for (const SurfacePoint& point : made.points) {
    const Vec3 ray = T_world_camera.rotation * point.position_m.cast<double>();
    const Hit hit = pairs.scene().cast(T_world_camera.translation, ray.normalized()).value_or(Hit{});
    errors_m.push_back(std::abs(hit.range_m - ray.norm()));
  }
  return errors_m;
}

RenderedPairs plain_pair() {
  return {"scene: {seabed: {}}", 320, {{}}};
}

/// A grid of matches 10 px apart on a plane 2 m away.
std::vector<surface::StereoMatch> matches_on_plane() {
  std::vector<surface::StereoMatch> matches;
  for (int y = 5; y < 240; y += 10) {
    for (int x = 5; x < 320; x += 10) {
      matches.push_back(
          {static_cast<int>(matches.size()), cv::Point2f(x, y), Vec2(x - 160, y - 120) / 256, 0.5});
    }
  }
  return matches;
}

}  // namespace

TEST_CASE("a local surface lies on the seabed, to millimetres at 2 m") {
  for (const std::string turbidity : {"none", "medium"}) {
    RenderedPairs pairs(
        "scene: {seabed: {amplitude_m: 0.25, wavelength_m: 2}}\nwater: {turbidity: " + turbidity + "}", 640,
        {{}});
    const LocalSurface made = pairs.surface(0);
    REQUIRE(made.points.size() > 1000);
    CHECK(made.points.size() <= 1500);
    CHECK(made.coverage > 0.8);
    CHECK((made.baseline_m - Vec3(0.2, 0, 0)).norm() < 1e-9);
    const std::vector<double> errors_m = range_errors_m(pairs, made);
    MESSAGE("turbidity ", turbidity, ": median error ", vision::median(errors_m), " m, largest ",
            std::ranges::max(errors_m));
    CHECK(vision::median(errors_m) < 0.005);
    CHECK(std::ranges::max(errors_m) < 0.2);
  }
}

TEST_CASE("a surface's first points are spread over the whole view") {
  const LocalSurface made = plain_pair().surface(0);
  REQUIRE(made.points.size() > 100);
  std::array<int, 9> counts{};
  for (const SurfacePoint& point : std::span(made.points).first(100)) {
    const auto third = [&](int axis, float edge) {
      const float slope = point.position_m[axis] / point.position_m.z();
      return static_cast<int>(slope > -edge) + static_cast<int>(slope > edge);
    };
    ++counts[3 * third(0, 0.2F) + third(1, 0.15F)];
  }
  CHECK(std::ranges::min(counts) >= 4);
}

TEST_CASE("the same frames give the same surface") {
  RenderedPairs pairs = plain_pair();
  const LocalSurface made = pairs.surface(0);
  CHECK(made.time_ns == pairs.frame(0, 0).time_ns);
  CHECK(std::ranges::equal(made.points, pairs.surface(0).points, [](const auto& a, const auto& b) {
    return a.position_m == b.position_m && a.descriptor == b.descriptor;
  }));
}

TEST_CASE("a second camera that is tilted off its calibration still gives a surface") {
  RenderedPairs pairs = plain_pair();
  Rig rig = pairs.rig();
  // It moves every match 3 px off its epipolar line.
  rig.sensors[1].T_body_sensor.rotation *= exp_rotation(Vec3(0.012, 0, 0));
  const LocalSurface made = SurfaceMaker(rig, {}).make(pairs.frame(0, 0), pairs.frame(1, 0));
  CHECK(made.points.size() > 0.9 * pairs.surface(0).points.size());
}

TEST_CASE("frames that show no common scene give no points") {
  RenderedPairs pairs = plain_pair();
  Frame first = pairs.frame(0, 0);
  Frame second = pairs.frame(1, 0);
  SUBCASE("swapped cameras") {
    std::swap(first, second);
  }
  SUBCASE("a dark camera") {
    std::ranges::fill(second.buffer, 0);
  }
  SUBCASE("only noise") {
    cv::RNG random(1);
    for (Frame* frame : {&first, &second}) random.fill(frame->buffer, cv::RNG::NORMAL, 30, 4);
  }
  SUBCASE("another resolution") {
    second.width /= 2;
  }
  SUBCASE("a short buffer") {
    first.buffer.resize(100);
  }
  CHECK(SurfaceMaker(pairs.rig(), {}).make(first, second).points.size() == 0);
}

TEST_CASE("a rig with one camera cannot make surfaces") {
  Rig rig = plain_pair().rig();
  rig.sensors.pop_back();
  CHECK_THROWS_AS(SurfaceMaker(rig, {}), std::invalid_argument);
}

TEST_CASE("an odd disparity and an isolated point are removed, and a step in the ground is not") {
  const Rig rig = plain_pair().rig();
  const surface::StereoPair pair(rig.sensors[0], rig.sensors[1], 400'000);
  std::vector<surface::StereoMatch> matches = matches_on_plane();
  for (surface::StereoMatch& match : matches) match.inverse_depth += match.spot.x > 200 ? 0.2 : 0;
  const std::size_t count = matches.size();
  constexpr int kOdd = 330;
  SUBCASE("by 3 px") {
    matches[kOdd].inverse_depth += 3 / pair.disparity_px(1);
    remove_odd_disparities(pair, matches);
  }
  SUBCASE("by 1 m") {
    matches[kOdd].inverse_depth = 1;
    remove_isolated(pair, matches);
  }
  CHECK(matches.size() == count - 1);
  CHECK(std::ranges::count(matches, kOdd, &surface::StereoMatch::keypoint) == 0);
}

}  // namespace reckon::test
