#include "estimator/association.hpp"

#include <doctest/doctest.h>

#include "estimator/aiding/sighting.hpp"
#include "estimator/geometry/rotation.hpp"
#include "simulator/random.hpp"

namespace reckon::test {
namespace {

/// Sharp sightings from a vehicle whose place is vague.
struct SharedShift : PairingCovariance {
  [[nodiscard]] Mat3 between(const Pairing& one, const Pairing& other) const override {
    ++calls;
    return (9 + (&one == &other ? 0.01 : 0)) * Mat3::Identity();
  }

  mutable int calls = 0;
};

std::vector<Pairing> all_pairings(const std::vector<Vec3>& seen, const std::vector<Vec3>& known) {
  std::vector<Pairing> pairings;
  for (int one = 0; one < static_cast<int>(seen.size()); ++one) {
    for (int other = 0; other < static_cast<int>(known.size()); ++other) {
      const Vec3 residual = known[other] - seen[one];
      if (residual.squaredNorm() / 9 < kPairingGate)
        pairings.push_back({one, other, residual, residual.squaredNorm() / 9});
    }
  }
  return pairings;
}

std::vector<Vec3> scattered(int count, Random& random) {
  std::vector<Vec3> places;
  places.reserve(count);
  for (int k = 0; k < count; ++k) places.push_back(random.normal({5, 5, 0.01}));
  return places;
}

}  // namespace

TEST_CASE("joint compatibility finds the true pairs where the nearest are wrong and leaves clutter out") {
  int nearest_wrong = 0;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Random random(seed, "field");
    const std::vector<Vec3> known = scattered(12, random);
    std::vector<Vec3> seen = {Vec3(-1, 1, 2)};
    for (int k = 0; k < 6; ++k)
      seen.emplace_back(known[k] + Vec3(3, -2, 0) + random.normal(Vec3::Constant(0.07)));
    std::vector<Pairing> pairings = all_pairings(seen, known);
    const Association found = associate(pairings, SharedShift(), 100'000);
    CHECK(found.is_complete);
    REQUIRE(found.count == 6);
    for (int k = 0; k < 6; ++k)
      CHECK(pairings[found.pairings[k]].known == pairings[found.pairings[k]].seen - 1);
    nearest_wrong += std::ranges::find(pairings, 1, &Pairing::seen)->known != 0 ? 1 : 0;
  }
  CHECK(nearest_wrong > 10);
}

TEST_CASE("the search for pairs stops at its work limit") {
  Random random(1, "field");
  std::vector<Pairing> pairings = all_pairings(scattered(24, random), scattered(60, random));
  const SharedShift limited;
  const Association found = associate(pairings, limited, 500);
  CHECK(!found.is_complete);
  CHECK(found.count > 0);
  // The limit, and one last descent.
  CHECK(limited.calls < 4 * (500 + static_cast<int>(pairings.size())));
}

TEST_CASE("a landmark's sighting has the numeric derivatives at any elevation") {
  Random random(2, "sighting");
  const Sensor sensor{.T_body_sensor = {from_rpy({0.4, -1, 2}), {0.5, -0.3, 0.2}},
                      .sigma = {0.1, 0.01, 0.01}};
  for (const double elevation_rad : {0.0, 0.7, -kPi / 2}) {
    const NavState state{exp_rotation(random.normal(Vec3::Ones())), Vec3::Zero(), {10, 20, 5}};
    const LandmarkSighting sighting({12, 1, elevation_rad}, sensor, {0.1, 0, 0.3});
    const Vec3 seen = 12 * Vec3(std::cos(elevation_rad) * std::cos(1), std::cos(elevation_rad) * std::sin(1),
                                -std::sin(elevation_rad));
    MapState landmark{.index = kNavSize};
    landmark.T_world_item.translation = body_pose(state, {0.1, 0, 0.3}) * (sensor.T_body_sensor * seen);
    CHECK(observe_landmark(state, sighting, landmark).residual.norm() < 1e-9);

    landmark.T_world_item.translation += Vec3(0.5, -0.4, 0.3);
    const Observation found = observe_landmark(state, sighting, landmark);
    for (int k = 0; k < kMotionSize + 3; ++k) {
      MapState moved = landmark;
      if (k >= kMotionSize) moved.T_world_item.translation[k - kMotionSize] += 1e-6;
      const NavState nudged = k < kMotionSize ? plus(state, 1e-6 * NavVector::Unit(k)) : state;
      const Vec3 slope = (found.residual - observe_landmark(nudged, sighting, moved).residual) / 1e-6;
      CHECK((slope -
             (k < kMotionSize ? Vec3(found.nav_jacobian.col(k)) : found.extra.at(k - kMotionSize).jacobian))
                .norm() < 1e-4);
    }
  }
}

}  // namespace reckon::test
