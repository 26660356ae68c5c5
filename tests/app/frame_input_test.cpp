#include <doctest/doctest.h>

#include "estimator/geometry/rotation.hpp"
#include "estimator/vision/frame_pairer.hpp"
#include "estimator/vision/given_tracks.hpp"
#include "estimator/vision/turn_history.hpp"

namespace reckon::test {
namespace {

constexpr TimeNs kMs = 1'000'000;

Rig stereo_rig_at_10_hz() {
  const Sensor first{.type = SensorType::camera,
                     .T_body_sensor = {from_rpy({0.3, -1, 2})},
                     .rate_hz = 10,
                     .camera = {80, 80}};
  Sensor second = first;
  second.T_body_sensor.translation.x() = 0.1;
  return {{first, second}};
}

/// Stamps and arrivals in milliseconds. What comes out is written as "FIRST+SECOND ".
struct Pairing {
  std::string at(TimeNs now_ms) {
    std::string text;
    const auto ticket = [](const auto& entry) { return entry ? std::to_string(entry->ticket) : ""; };
    while (const auto pair = pairer.next(now_ms * kMs))
      text += ticket(pair->first) + "+" + ticket(pair->second) + " ";
    return text;
  }
  std::string add(SensorId camera, TimeNs stamp_ms, TimeNs now_ms) {
    pairer.add(camera, stamp_ms * kMs, stamp_ms, now_ms * kMs);
    return at(now_ms);
  }

  FramePairer pairer{stereo_rig_at_10_hz()};
};

std::vector<std::uint64_t> feature_ids(const TrackedFrame& frame) {
  std::vector<std::uint64_t> ids;
  for (const Feature& feature : frame.features) ids.push_back(feature.id);
  return ids;
}

}  // namespace

TEST_CASE("frames pair in either order and a lone one goes on within an interval") {
  Pairing p;
  CHECK(p.add(0, 0, 0) == "");
  CHECK(p.add(1, 3, 3) == "0+3 ");
  CHECK(p.add(1, 99, 99) == "");
  CHECK(p.add(0, 100, 100) == "100+99 ");
  CHECK(p.add(0, 200, 200) == "");
  CHECK(p.at(250) == "");
  CHECK(p.at(280) == "200+ ");
  CHECK(p.add(1, 300, 300) == "");
  CHECK(p.add(0, 400, 400) == "+300 ");
  CHECK(p.add(1, 440, 440) == "400+ ");
  CHECK(p.at(600) == "+440 ");
  CHECK(p.pairer.lone_seconds() == 2);
  CHECK(!p.pairer.holds_any());
}

TEST_CASE("a silent second camera holds nothing up and is paired again though it now lags") {
  Pairing p;
  for (const TimeNs ms : {0, 100, 200}) p.add(0, ms, ms);
  CHECK(p.add(0, 300, 300) == "200+ 300+ ");
  CHECK(p.add(0, 400, 400) == "400+ ");
  std::string out;
  for (TimeNs ms = 500; ms < 1000; ms += 100) {
    out = p.add(0, ms, ms);
    out += p.add(1, ms - 200, ms + 50);
  }
  CHECK(out == "700+700 ");
}

TEST_CASE("a stamp an hour ahead costs the pairer one frame") {
  for (const SensorId wrong : {0, 1}) {
    Pairing p;
    p.add(wrong, 3'600'000, 0);
    std::string out;
    for (const TimeNs ms : {100, 200}) {
      for (const SensorId camera : {0, 1}) out += p.add(camera, ms, ms);
    }
    CHECK(out.ends_with("200+200 "));
    CHECK(!p.pairer.holds_any());
  }
}

TEST_CASE("the turn hint is the camera's and only for times that the gyro covers") {
  Rig rig = stereo_rig_at_10_hz();
  TurnHistory blind(rig);
  rig.sensors.push_back({.type = SensorType::gyro});
  TurnHistory turns(rig);
  const Vec3 axis(0.1, -0.05, 0.02);
  for (TimeNs ms = 0; ms <= 10'000; ms += 2) {
    for (TurnHistory* history : {&blind, &turns}) history->add(ms * kMs, axis * to_seconds(ms * kMs));
  }
  const Vec3 expected = rig.sensors[0].T_body_sensor.rotation.conjugate() * axis * (square(9.501) - 81) / 2;
  CHECK((log_rotation(turns.turn(9000 * kMs, 9501 * kMs).value()) - expected).norm() < 1e-9);
  CHECK(!blind.turn(9000 * kMs, 9501 * kMs));
  CHECK(!turns.turn(100 * kMs, 9501 * kMs));
  CHECK(!turns.turn(9000 * kMs, 10'100 * kMs));
  turns.add(12'000 * kMs, axis);
  CHECK(!turns.turn(9000 * kMs, 12'000 * kMs));
}

TEST_CASE("given tracks are cleaned and those that are followed keep their places") {
  using Points = std::vector<TrackedPixel>;
  using Ids = std::vector<std::uint64_t>;
  GivenTracks given(stereo_rig_at_10_hz(), {.max_features = 3});
  const TrackedFrame first = given.track(7, Points{{2, 1, 1}, {1, 2, 2}, {2, 9, 9}, {5, NAN, 1}},
                                         Points{{2, 3, 4}, {1, 1, INFINITY}, {9, 1, 1}});
  REQUIRE((feature_ids(first) == Ids{1, 2}));
  CHECK((first.given && first.time_ns == 7 && !first.features[0].second_pixel));
  CHECK((first.features[1].pixel == Vec2(1, 1) && first.features[1].second_pixel == Vec2(3, 4)));

  const Points crowd = {{1, 2, 2}, {2, 1, 1}, {3, 70, 70}, {4, 3, 3}};
  CHECK((feature_ids(given.track(8, crowd, {})) == Ids{1, 2, 3}));
  given.drop(Ids{2});
  CHECK((feature_ids(given.track(9, crowd, {})) == Ids{1, 3, 4}));
}

}  // namespace reckon::test
