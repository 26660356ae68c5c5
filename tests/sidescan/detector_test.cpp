#include "estimator/sidescan/detector.hpp"

#include <doctest/doctest.h>

#include <random>

#include "app/report/waterfall.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon::test {
namespace {

constexpr TimeNs kPingPeriodNs = 100'000'000;

/// Lines of 40 m over a flat seabed, with Rayleigh speckle.
struct Sounder {
  EchoLine line(double altitude_m, const std::function<double(double)>& contrast_at = {}) {
    EchoLine made{40};
    for (int k = 0; k < 800; ++k) {
      const double range_m = (k + 0.5) * 0.05;
      const double seabed = range_m < altitude_m ? 0 : 9000 * std::exp(-range_m / 15);
      const double mean = range_m < 0.3 ? 20'000 : 25 + seabed * (contrast_at ? contrast_at(range_m) : 1);
      const double speckle = std::sqrt(-std::log((static_cast<double>(random()) + 1) / 0x1p32));
      made.samples.push_back(static_cast<std::uint16_t>(std::min(gain * mean * speckle, 65535.0)));
    }
    return made;
  }
  /// A block 1 m high at 20 m, from 5 m up.
  EchoLine block() {
    return line(5, [](double range_m) { return range_m < 19.6 || range_m > 25 ? 1 : range_m < 20 ? 4 : 0; });
  }

  std::mt19937 random{7};
  double gain = 1;
};

/// 120 pings, with the block to starboard in some.
std::vector<Detection> pass_block(int first, int last, const std::optional<BodyMotion>& motion,
                                  int missing = -1) {
  SidescanDetector detector({.latency_s = 3, .sigma = {0.1, 0.005, 0.03}});
  Sounder sounder;
  std::vector<Detection> all;
  for (int k = 0; k < 120; ++k) {
    const TimeNs time_ns = (k + (missing >= 0 && k >= missing ? 20 : 0)) * kPingPeriodNs;
    if (auto now = motion) {
      now->time_ns = time_ns;
      detector.add_motion(*now);
    }
    for (const Detection& found : detector.add(
             time_ns, {sounder.line(5), k >= first && k <= last ? sounder.block() : sounder.line(5)}))
      all.push_back(found);
  }
  return all;
}

}  // namespace

TEST_CASE("the bottom is followed down a slope through fish and a lost side") {
  Sounder sounder;
  BottomTracker tracker;
  for (int k = 0; k < 200; ++k) {
    const double altitude_m = 6 + 0.04 * k;
    Ping ping{sounder.line(altitude_m), sounder.line(altitude_m), 3};
    for (EchoLine* side : {&ping.port, &ping.starboard})
      std::fill_n(side->samples.begin() + 40 + k % 30, 12, 9000);
    if (k % 40 > 36) ping = {sounder.line(2), sounder.line(2)};
    if (k > 150) ping.port = sounder.line(100);
    CHECK(std::abs(tracker.add(k * kPingPeriodNs, ping).value() - altitude_m) < 0.25);
  }
  const Ping blind{sounder.line(100), sounder.line(100)};
  CHECK(tracker.add(201 * kPingPeriodNs, blind).has_value());
  CHECK(!tracker.add(240 * kPingPeriodNs, blind).has_value());
  CHECK(tracker.add(241 * kPingPeriodNs, {blind.port, {}, 9}) == 9);
}

TEST_CASE("slant range becomes ground range and the gain goes whatever it does") {
  EchoLine spike{40, std::vector<std::uint16_t>(800)};
  spike.samples[260] = 1000;
  const GroundLine ground = to_ground(spike, 5);
  CHECK(static_cast<double>(std::ranges::max_element(ground.cells) - ground.cells.begin()) * ground.cell_m ==
        doctest::Approx(12).epsilon(0.01));

  Sounder sounder;
  GainNormaliser normaliser;
  for (int k = 0; k < 1500; ++k) {
    sounder.gain = k % 100 < 50 ? 1 : 0.2;
    std::vector<float> cells = to_ground(sounder.line(5), 5).cells;
    normaliser.normalise(cells);
    if (k < 20 || k % 50 != 0) continue;
    const std::vector<float> means = box_mean(cells, 40);
    for (std::size_t at = 60; at < means.size(); at += 40) CHECK(std::abs(means[at] - 1) < 0.25);
  }
}

TEST_CASE("a block is sighted at its middle ping with its height and by the vehicle's roll") {
  for (const double roll_rad : {0.0, 0.2}) {
    const BodyMotion motion{.down = from_rpy({roll_rad, 0, 0}).conjugate() * Vec3::UnitZ(),
                            .velocity_m_s = {2, 0, 0}};
    const auto found = pass_block(50, 56, motion);
    REQUIRE(found.size() == 1);
    CHECK(found[0].time_ns == 53 * kPingPeriodNs);
    CHECK(found[0].height_m == doctest::Approx(1).epsilon(0.05));
    CHECK(std::abs(found[0].length_m - 1.4) < 0.25);
    const LandmarkSample seen = found[0].sighting.value();
    CHECK(std::abs(seen.range_m - 19.85) < seen.sigma[0]);
    CHECK(std::abs(seen.bearing_rad - kPi / 2) < 0.005);
    CHECK(std::abs(seen.elevation_rad + std::asin(4.5 / 19.85) - roll_rad) < 0.01);
    CHECK(seen.sigma[2] < 0.04);
  }
  CHECK(pass_block(50, 56, std::nullopt).at(0).sighting.value().sigma[2] > 0.1);
}

TEST_CASE("what cannot be placed in time or in truth has no sighting") {
  const BodyMotion cruise{.velocity_m_s = {2, 0, 0}};
  CHECK(!pass_block(30, 100, cruise).at(0).sighting);
  CHECK(!pass_block(50, 56, cruise, 54).at(0).sighting);
  CHECK(!pass_block(50, 56, BodyMotion{}).at(0).sighting);
  CHECK(pass_block(50, 56, BodyMotion{.velocity_m_s = {2, 0, 0}, .rate_rad_s = {0, 0, -0.2}}).empty());
}

TEST_CASE("pings that make no sense are counted and harm nothing") {
  SidescanDetector detector({.latency_s = 3});
  Sounder sounder;
  TimeNs time_ns = 0;
  const EchoLine good = sounder.line(5);
  for (const EchoLine& line : {EchoLine{NAN, {1}}, EchoLine{-1, {1}}, EchoLine{9, {1}, 0}, EchoLine{}})
    detector.add(++time_ns, {line});
  CHECK(detector.counts().unusable == 4);
  for (const EchoLine& line : {EchoLine{9, {1}}, EchoLine{9, {0, 0, 0}}, EchoLine{1e-300, good.samples},
                               EchoLine{9, std::vector<std::uint16_t>(500)}}) {
    for (int k = 0; k < 30; ++k) CHECK(detector.add(time_ns += kPingPeriodNs, {line, line, 1e-3}).empty());
  }
  std::size_t found = 0;
  for (int k = 0; k < 60; ++k)
    found += detector.add(k * kPingPeriodNs, {k / 5 == 8 ? sounder.block() : sounder.line(5)}).size();
  CHECK(found == 1);
}

TEST_CASE("a waterfall of any length stays small and keeps its most salient object") {
  Waterfall waterfall;
  Swath swath{.sides = {GroundLine{1, {0, 0}}, GroundLine{1, {3, 3}}}};
  for (; swath.number < 7000; ++swath.number)
    waterfall.add(&swath, {{.first_ping = swath.number,
                            .last_ping = swath.number,
                            .sigmas = swath.number == 4000 ? 9.0 : 5.0}});
  const auto greys = waterfall.greys();
  CHECK(greys.size() == 7000 / 8 * Waterfall::kColumns);
  CHECK(greys.front() == 0);
  CHECK(greys.back() == 255);
  CHECK(waterfall.detections().size() == 3000);
  CHECK(std::ranges::count(waterfall.detections(), 9.0, &Detection::sigmas) == 1);
  CHECK(waterfall.close_ups().at(0).detection.first_ping == 4000);
}

}  // namespace reckon::test
