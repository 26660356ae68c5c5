#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "estimator/geometry/rotation.hpp"
#include "vision/flat_ground.hpp"

namespace reckon::test {
namespace {

Pose moved(double x, double y = 0, double z = 0, double yaw = 0) {
  return {about_down(yaw), {x, y, z}};
}

int features_on_fish(const TrackedFrame& frame, const Vec2& fish) {
  return std::ranges::count_if(frame.features, [&](const Feature& feature) {
    return (feature.pixel / 320 - fish).norm() < kFishRadius;
  });
}

TEST_CASE("tracks do not drift while the view turns and grows") {
  Flight flight;
  for (int i = 0; i <= 40; ++i) flight.step(moved(0.1 * std::sin(0.2 * i), 0, 0.01 * i, 0.03 * i));
  CHECK(flight.survivors() > 70);
  CHECK(quantile(flight.errors_px(), 0.5) < 0.06);
  CHECK(quantile(flight.errors_px(), 1) < 0.4);
}

TEST_CASE("a track outlasts its first anchor when the ground comes twice as near") {
  Flight flight;
  for (int i = 0; i <= 20; ++i) flight.step(moved(0, 0, 0.05 * i));
  CHECK(flight.survivors() > 25);
  CHECK(quantile(flight.errors_px(), 0.95) < 0.3);
}

TEST_CASE("features are limited in number and come by rising id and the same each time") {
  Flight flight({test_camera()}, {.max_features = 60});
  Flight again({test_camera()}, {.max_features = 60});
  for (int i = 0; i < 10; ++i) {
    const std::vector<Feature>& features = flight.step(moved(0.08 * i)).features;
    CHECK(features.size() <= 60);
    CHECK(features.size() > 50);
    CHECK(std::ranges::adjacent_find(features, std::greater_equal(), &Feature::id) == features.end());
    CHECK(std::ranges::equal(features, again.step(moved(0.08 * i)).features, {}, &Feature::pixel,
                             &Feature::pixel));
  }
}

TEST_CASE("a dim and vignetted view has features all over that do not follow the lamp") {
  Flight flight;
  flight.look = {.contrast = 8, .noise = 0.7, .vignette = 0.7};
  std::set<int> regions;
  for (const Feature& feature : flight.step({}).features) {
    regions.insert(static_cast<int>(feature.pixel.x() / 80) + 4 * static_cast<int>(feature.pixel.y() / 80));
  }
  CHECK(regions.size() == 12);
  for (int i = 1; i <= 10; ++i) {
    flight.look.lamp.x() += 0.02;
    flight.step(moved(0.03 * i));
  }
  CHECK(flight.survivors() > 120);
  CHECK(quantile(flight.errors_px(), 0.5) < 0.15);
}

TEST_CASE("texture that noise drowns in a small patch is followed in a wide one") {
  Flight flight;
  flight.look = {.contrast = 5, .noise = 5};
  for (int i = 0; i <= 10; ++i) flight.step(moved(0.02 * i, 0, 1.2));
  CHECK(flight.survivors() > 20);
  CHECK(quantile(flight.errors_px(), 0.5) < 1);
}

TEST_CASE("water with no ground in it gives no features") {
  Flight flight;
  flight.look.contrast = 0;
  SUBCASE("uniform") {
    flight.look.noise = 0;
  }
  SUBCASE("noise") {
    flight.look.noise = 12;
  }
  SUBCASE("backscatter") {
    flight.look = {.contrast = 0, .noise = 0, .vignette = 1};
  }
  SUBCASE("noisy backscatter") {
    flight.look = {.contrast = 0, .noise = 1.5, .vignette = 1};
  }
  SUBCASE("snow") {
    flight.look = {.contrast = 0, .noise = 2, .vignette = 0.7, .snowflakes = 60};
  }
  for (int i = 0; i < 4; ++i) CHECK(flight.step({}).features.empty());
}

TEST_CASE("marine snow neither ends tracks nor pulls them") {
  Flight flight;
  flight.look = {.contrast = 12, .snowflakes = 60};
  for (int i = 0; i <= 15; ++i) flight.step(moved(0.01 * i));
  CHECK(flight.survivors() > 120);
  CHECK(quantile(flight.errors_px(), 0.95) < 0.3);
}

TEST_CASE("features that a fish hides come back under their ids") {
  const auto survivors = [](int retrack_frames) {
    Flight flight({test_camera()}, {.retrack_frames = retrack_frames});
    for (int i = 0; i < 12; ++i) {
      flight.look.fish = Vec2(-0.2 + 0.15 * i, 0.37);
      flight.step(moved(0, 0.01 * i));
    }
    CHECK(quantile(flight.errors_px(), 1) < 0.5);
    return flight.survivors();
  };
  CHECK(survivors(5) > 165);
  CHECK(survivors(0) < 130);
}

TEST_CASE("tracks are kept through as many black frames as the setting says") {
  for (const int black_frames : {5, 6}) {
    Flight flight;
    for (int i = 0; i <= black_frames + 2; ++i) {
      flight.look.contrast = i < 2 || i == black_frames + 2 ? 40 : 0;
      flight.step(moved(0.02 * i));
    }
    CHECK((black_frames == 5 ? flight.survivors() > 150 : flight.survivors() == 0));
  }
}

TEST_CASE("features on a slow fish are given up") {
  for (const double speed : {0.0, 0.025}) {
    Flight flight;
    Vec2 fish(0.5, 0.3);
    flight.look.fish = fish;
    TrackedFrame first = flight.step({});
    REQUIRE(features_on_fish(first, fish) > 8);
    for (int i = 1; i <= 9; ++i) {
      flight.look.fish = fish + Vec2(0, 0.005 * i);
      flight.step(moved(speed * i));
    }
    CHECK(flight.survivors() > 125);
    // Those that were found on it anew have had two frames to stray. One or two may move along their
    // epipolar lines.
    CHECK(std::ranges::count_if(flight.errors_px(), [](double error) { return error > 10; }) <= 2);
  }
}

TEST_CASE("no track is given up at rest or in a pure turn") {
  for (const double rate : {0.0, 0.01}) {
    Flight flight;
    const auto count = std::ssize(flight.step({}).features);
    for (int i = 1; i <= 18; ++i) flight.step({exp_rotation(rate * std::sin(0.3 * i) * Vec3(1, 2, 2))});
    CHECK(flight.survivors() >= (rate == 0 ? count : count - 20));
  }
}

TEST_CASE("a gyro carries tracks through a sharp turn") {
  Flight flight;
  flight.step({});
  const Quat turn = exp_rotation({0.1, -0.1, 0.9});
  flight.step({turn}, turn);
  CHECK(flight.survivors() > 100);
  CHECK(quantile(flight.errors_px(), 0.95) < 0.2);
}

TEST_CASE("tracks are found after a leap and in spite of a wrong gyro") {
  Flight flight;
  flight.step({});
  SUBCASE("leap") {
    flight.step(moved(0.7, -0.2, 0.1, 0.05));
  }
  SUBCASE("wrong gyro") {
    flight.step(moved(0.02), exp_rotation({0.15, 0, 0}));
  }
  CHECK(flight.survivors() > 90);
  CHECK(quantile(flight.errors_px(), 1) < 0.5);
}

TEST_CASE("a large colour image is tracked small and reported in its own pixels") {
  for (const PixelFormat format : {PixelFormat::grey8, PixelFormat::bgr8, PixelFormat::yuyv}) {
    Flight flight({test_camera(802, 601)}, {.max_tracked_pixels = 60'000});
    flight.look.format = format;
    flight.step({});
    // Half a turn doubles any slip in where a small pixel's middle is.
    const TrackedFrame& frame = flight.step({about_down(kPi)}, about_down(kPi));
    CHECK(frame.pixel_size == 3);
    REQUIRE(flight.survivors() > 120);
    CHECK(quantile(flight.errors_px(), 0.5) < 0.15);
    const Colour colour = frame.features.front().colour;
    CHECK((format == PixelFormat::grey8 ? colour[0] == colour[2] : colour[0] + 20 < colour[2]));
  }
}

TEST_CASE("a fisheye's rim gives no features") {
  Sensor camera = test_camera();
  camera.camera = {320, 240, "pinhole", {100, 100, 160, 120}, "equidistant", {0.01, -0.005, 0, 0}};
  Flight flight({camera});
  for (int i = 0; i < 6; ++i) {
    for (const Feature& feature : flight.step(moved(0.03 * i, 0, 1.2)).features) {
      CHECK((feature.pixel - Vec2(160, 120)).norm() < 131);
    }
  }
  CHECK(flight.survivors() > 70);
  CHECK(quantile(flight.errors_px(), 0.5) < 0.15);
}

TEST_CASE("dropped features do not come back") {
  Flight flight;
  const std::vector<Feature> before = flight.step({}).features;
  flight.tracker.drop(std::vector<std::uint64_t>{before[1].id, before[0].id, 99'999});
  CHECK(flight.step({}).features.front().id == before[2].id);
}

TEST_CASE("a frame that cannot be read gives no features and harms no track") {
  Flight flight;
  const auto count = std::ssize(flight.step({}).features);
  Frame frame{.width = 320, .height = 240, .buffer = std::vector<std::uint8_t>(76'800)};
  SUBCASE("short") {
    frame.format = PixelFormat::bgr8;
  }
  SUBCASE("compressed") {
    frame.format = PixelFormat::jpeg;
  }
  SUBCASE("of another size") {
    frame.width = 300;
  }
  CHECK(flight.tracker.track(frame, nullptr, std::nullopt).features.empty());
  flight.step({});
  CHECK(flight.survivors() == count);
}

TEST_CASE("an image smaller than a patch gives no features") {
  Flight flight({test_camera()}, {.max_tracked_pixels = 1});
  for (int i = 0; i < 2; ++i) CHECK(flight.step({}).features.empty());
}

}  // namespace
}  // namespace reckon::test
