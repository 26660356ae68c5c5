#include "estimator/mapping/constellation.hpp"

#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "simulator/random.hpp"

namespace reckon::test {
namespace {

constexpr double kStarSigmaM = 0.3;

/// A square about the origin, with a star to every 200 m².
std::vector<Star> star_field(Random& random, int count) {
  const double side_m = std::sqrt(200.0 * count);
  std::vector<Star> stars(count);
  for (Star& star : stars) {
    star = {{side_m * (random.uniform() - 0.5), side_m * (random.uniform() - 0.5), 16}, kStarSigmaM};
  }
  return stars;
}

/// Heaps of ten, in which a stray star often has a neighbour by chance.
std::vector<Star> heaped_field(Random& random, int count) {
  std::vector<Star> stars = star_field(random, count);
  for (int i = 0; i < count; ++i) {
    if (i % 10 != 0) stars[i].position_m = stars[i - i % 10].position_m + random.normal({3, 3, 0});
  }
  return stars;
}

struct SkyView {
  Pose T_map_own;
  std::vector<Star> own;
  /// Of each of them in the map, or −1 for clutter.
  std::vector<int> truth;
};

/// Four in five of the stars within a radius, and half as many false ones.
SkyView view_of(Random& random, const std::vector<Star>& map, const Vec3& centre_m, double radius_m,
                double turn_rad) {
  SkyView view{{about_down(turn_rad), centre_m + Vec3(0, 0, 3)}};
  for (int i = 0; i < std::ssize(map); ++i) {
    if ((map[i].position_m - centre_m).head<2>().norm() > radius_m || random.chance(0.2)) continue;
    const Vec3 seen_m = map[i].position_m + random.normal(Vec3::Constant(std::sqrt(2) * kStarSigmaM));
    view.own.push_back({view.T_map_own.inverse() * seen_m, kStarSigmaM, map[i].id});
    view.truth.push_back(i);
    if (random.chance(0.5)) continue;
    view.own.push_back({random.normal({radius_m / 2, radius_m / 2, 0}) + Vec3(0, 0, 13), kStarSigmaM});
    view.truth.push_back(-1);
  }
  return view;
}

bool is_placed(const SkyView& view, const std::vector<Star>& map, bool knows_heading) {
  const std::optional<Placement> found = find_constellation(view.own, map, knows_heading);
  if (!found) return false;
  CHECK((found->T_map_own.translation - view.T_map_own.translation).norm() < 1);
  CHECK(found->T_map_own.rotation.angularDistance(view.T_map_own.rotation) < 0.04);
  std::size_t right = 0;
  for (const auto& [a, i] : found->pairs) right += view.truth[a] == i ? 1 : 0;
  CHECK(right >= found->pairs.size() * 3 / 4);
  return true;
}

}  // namespace

TEST_CASE("a constellation with clutter is found in a random field at any turn") {
  Random random(1, "found");
  for (const int count : {100, 100, 500, 500, 500, 500, 3000, 3000}) {
    const std::vector<Star> map = star_field(random, count);
    CHECK(is_placed(view_of(random, map, random.normal({10, 10, 0}), 55, 7 * random.uniform()), map, false));
  }
}

TEST_CASE("a constellation that is half off the map is found") {
  Random random(1, "edge");
  for (int trial = 0; trial < 5; ++trial) {
    std::vector<Star> map = star_field(random, 600);
    std::ranges::sort(map, {}, [](const Star& star) { return star.position_m.x(); });
    const SkyView view = view_of(random, map, Vec3::Zero(), 65, trial);
    map.resize(300);
    CHECK(is_placed(view, map, false));
  }
}

TEST_CASE("a constellation is never found in a foreign field") {
  Random random(1, "foreign");
  for (int trial = 0; trial < 300; ++trial) {
    const auto field = trial % 3 == 0 ? heaped_field : star_field;
    CHECK(!find_constellation(field(random, 10 + trial % 25), field(random, 70), trial % 2 == 0));
  }
}

TEST_CASE("a regular grid and a place with a twin give no placement") {
  Random random(1, "grid");
  std::vector<Star> grid;
  for (int row = -7; row <= 7; ++row) {
    for (int column = -7; column <= 7; ++column)
      grid.push_back({{14.0 * row, 14.0 * column, 16}, kStarSigmaM});
  }
  for (const bool knows_heading : {false, true}) {
    CHECK(!is_placed(view_of(random, grid, {3, 4, 0}, 50, 0.1), grid, knows_heading));
  }

  std::vector<Star> map = star_field(random, 150);
  const SkyView view = view_of(random, map, Vec3::Zero(), 50, 0.1);
  CHECK(is_placed(view, map, false));
  const Pose T_twin_map{about_down(2), {900, 0, 0}};
  for (int i = 0; i < 150; ++i) map.push_back({T_twin_map * map[i].position_m, kStarSigmaM});
  CHECK(!is_placed(view, map, false));
  CHECK(is_placed(view, map, true));

  for (int i = 0; i < std::ssize(grid); ++i) grid[i].id = i;
  CHECK(is_placed(view_of(random, grid, {3, 4, 0}, 25, 2), grid, false));
}

TEST_CASE("too few stars or stars that are no numbers give no placement") {
  Random random(1, "few");
  std::vector<Star> map = star_field(random, 100);
  CHECK(!find_constellation({}, map, false));
  CHECK(!find_constellation(map, {}, false));
  CHECK(!find_constellation(std::span(map).first(3), map, false));
  CHECK(!find_constellation(std::vector<Star>(9), std::vector<Star>(9), false));
  map[7].position_m.x() = NAN;
  CHECK(!find_constellation(std::span(map).last(40), map, false));
}

}  // namespace reckon::test
