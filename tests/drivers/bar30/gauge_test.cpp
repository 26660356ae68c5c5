#include <doctest/doctest.h>

#include "desk.hpp"
#include "support/files.hpp"

namespace reckon::bar30 {
namespace {

double worst_error_m(const Desk& desk) {
  REQUIRE(!desk.sink.measurements.empty());
  double worst_m = 0;
  for (const Measurement& each : desk.sink.measurements)
    worst_m = std::max(worst_m, std::abs(depth_of(each) - desk.depth_m(to_seconds(each.time_ns))));
  return worst_m;
}

TEST_CASE("a dive comes back at the sensor's rate with its depths and times") {
  for (const double rate_hz : {1.0, 10.0, 100.0}) {
    for (const double start_m : {0.3, 30.0}) {
      Desk desk(gauge_setup("surface_pressure_pa: 99000, delay_s: 0.06", rate_hz));
      desk.depth_m = [start_m](double time_s) { return start_m + time_s; };
      desk.run(10);
      CHECK(worst_error_m(desk) < 0.002);  // At 1 m/s, also 2 ms.
      CHECK(std::abs(static_cast<double>(desk.sink.measurements.size()) - 9.9 * rate_hz) < 0.1 * rate_hz + 1);
      CHECK(desk.problem().empty());
      CHECK(desk.sink.status.identity.view() == "MS5837-30BA");
      CHECK(desk.sink.traced > desk.sink.status.bytes);
    }
  }
}

TEST_CASE("the surface is measured once and kept through a reconnection") {
  const DeviceSetup low_air = gauge_setup("surface_pressure_pa: 97000");
  Desk desk(gauge_setup(""), &low_air);
  desk.depth_m = [](double time_s) { return time_s < 2 ? 0 : 0.2; };
  desk.unplugged = [&desk] { return desk.now_s() > 1 && desk.now_s() < 3; };
  desk.run(5);
  CHECK(worst_error_m(desk) < 0.002);
  CHECK(depth_of(desk.sink.measurements.back()) > 0.19);
  CHECK(desk.sink.status.interruptions == 1);
  test::check_contains(desk.problem(), "was taken for the air's");
}

TEST_CASE("a start under water is not taken for the surface") {
  for (const double start_m : {0.3, 50.0}) {
    Desk desk(gauge_setup(""));
    desk.depth_m = [start_m](double) { return start_m; };
    desk.run(1);
    CHECK(worst_error_m(desk) < 0.002);
    test::check_contains(desk.problem(), "did not start in air");
  }
}

TEST_CASE("the 02BA works and the wrong model is named") {
  const DeviceSetup shallow = gauge_setup("model: 02BA, surface_pressure_pa: 101325");
  const DeviceSetup deep = gauge_setup("");
  Desk right(shallow);
  right.depth_m = [](double) { return 2.5; };
  right.run(1);
  CHECK(worst_error_m(right) < 0.001);
  CHECK(right.problem().empty());
  for (const bool fitted_deep : {true, false}) {
    Desk wrong(fitted_deep ? shallow : deep, fitted_deep ? &deep : &shallow);
    wrong.run(2);
    test::check_contains(wrong.problem(), "check 'model'");
  }
}

TEST_CASE("a blank PROM or a dive without depths gives no depth") {
  Desk blank(gauge_setup(""));
  blank.meddle = [](std::uint8_t command, std::span<std::uint8_t> reply) {
    if (command >= kReadProm) std::ranges::fill(reply, 0);
    return Transfer::done;
  };
  blank.run(2);
  CHECK(blank.sink.measurements.empty());
  test::check_contains(blank.problem(), "blank or damaged");
  Desk empty(gauge_setup(""));
  empty.depth_m = [](double) { return NAN; };
  empty.run(2);
  CHECK(empty.sink.measurements.empty());
  test::check_contains(empty.problem(), "no result");
}

TEST_CASE("a flipped bit is dropped unless it is too small to tell") {
  Desk desk(gauge_setup("surface_pressure_pa: 101325"));
  desk.depth_m = [](double) { return 20; };
  int reads = 0;
  desk.meddle = [&reads](std::uint8_t command, std::span<std::uint8_t> reply) {
    if (command == kReadResult && reads++ % 7 == 0) reply[reads / 56 % 3] ^= 1 << reads % 8;
    return Transfer::done;
  };
  desk.run(30);
  CHECK(worst_error_m(desk) < 0.9);
  CHECK(desk.sink.lost > 10);
  CHECK(desk.sink.status.interruptions == 0);
}

TEST_CASE("depths are back within 1.5 s of any outage") {
  for (int phase = 0; phase < 150; ++phase) {
    CAPTURE(phase);
    Desk desk(gauge_setup("surface_pressure_pa: 101325"));
    desk.depth_m = [](double) { return 7; };
    const double from_s = 0.003 * phase;
    const double until_s = from_s + 0.041 * phase;
    const auto is_out = [&] { return desk.now_s() >= from_s && desk.now_s() < until_s; };
    std::minstd_rand random(phase + 1);
    if (phase % 3 == 0) desk.unplugged = is_out;
    desk.meddle = [&](std::uint8_t, std::span<std::uint8_t> reply) {
      if (is_out()) std::ranges::generate(reply, [&random] { return random() >> 8; });
      return is_out() && phase % 3 == 1 ? Transfer::refused : Transfer::done;
    };
    desk.run(until_s + 1.5);
    REQUIRE(!desk.sink.measurements.empty());
    CHECK(to_seconds(desk.sink.measurements.back().time_ns) > until_s);
    CHECK(worst_error_m(desk) < 0.002);
    if (until_s - from_s > 2 && from_s > 0.2) CHECK(desk.sink.status.interruptions == 1);
  }
}

}  // namespace
}  // namespace reckon::bar30
