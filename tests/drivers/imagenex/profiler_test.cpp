#include <doctest/doctest.h>

#include <numbers>

#include "drivers/imagenex/reply.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::imagenex {
namespace {

using Wire = std::vector<std::uint8_t>;
constexpr double kDegree = std::numbers::pi / 180;

DeviceSetup head_setup(const std::string& keys = "") {
  return test::setup_of("{driver: imagenex_831l, " + keys + "}", {SensorType::profiler});
}

/// The protocol alone, with its first request sent at time 0.
struct Desk {
  explicit Desk(const std::string& keys = "")
      : protocol(checked_driver(head_setup(keys)).make_protocol(head_setup(keys), sink)) {
    protocol->restart(0, link);
    protocol->tick(0, link);
  }
  void answer(Reply reply, TimeNs now_ns) {
    Wire echo(250, 4);
    echo[124] = 104;
    echo[125] = 204;
    reply.echo = echo;
    protocol->receive(encode(reply), now_ns, link);
    protocol->tick(now_ns, link);
  }
  [[nodiscard]] std::string problem() const { return std::string(protocol->status().problem.view()); }

  test::KeepingSink sink;
  test::KeepingLink link;
  std::unique_ptr<Protocol> protocol;
};

constexpr Reply kGoodReply = {.status = 0x80, .position = 900, .range_code = 60};

const ProfilerSample& profile_of(const Measurement& measurement) {
  return std::get<ProfilerSample>(measurement.sample);
}

/// A round wall off the centre, with an opening.
double wall_m(double angle_rad, double full_scale_m) {
  return std::abs(angle_rad - 1) < 0.3 ? NAN : full_scale_m * (0.6 + 0.2 * std::cos(angle_rad));
}

void show_wall(test::Bench& bench, double full_scale_m) {
  for (int k = -600; k < 600; ++k)
    bench.measure(0, ProfilerSample{0.3 * k * kDegree, wall_m(0.3 * k * kDegree, full_scale_m)});
}

TEST_CASE("the default command is the documented one") {
  CHECK(Desk().link.sent == Wire{0xFE, 0x44, 0, 0x3C, 0, 0,    0, 0, 0x14, 0, 0xAA, 0x3C, 0x78, 3,
                                 0x0A, 5,    0, 0,    0, 0x19, 8, 1, 0,    0, 0,    0x64, 0xFD});
}

TEST_CASE("each key reaches its byte and none becomes the final byte") {
  const Desk desk(
      "range_m: 0.75, gain_db: 40, absorption_db_m: 2.53, sector_centre_deg: -90, sector_width_deg: 30, "
      "step_deg: 0, pulse_length: 100, min_range_m: 0.29, frequency_khz: 2150, profile_point: start, pick: "
      "head");
  CHECK(desk.link.sent == Wire{0xFE, 0x44, 0, 8, 0, 1,  0, 0, 40, 0, 0xFC, 30, 10,  0,
                               100,  29,   0, 0, 0, 25, 8, 1, 1,  0, 0,    80, 0xFD});
}

TEST_CASE("settings that the head lacks are refused") {
  const auto error_of = [](const std::string& keys) { return test::input_error_of([&] { Desk{keys}; }); };
  test::check_contains(error_of("range_m: 1.5"), "expected 0.125");
  test::check_contains(error_of("sector_width_deg: 100"), "a multiple of 3");
  test::check_contains(error_of("range_m: 1, min_range_m: 1"), "less than 'range_m'");
  test::check_contains(error_of("sweep: clockwise, sector_width_deg: 90"), "full circle");
}

TEST_CASE("a reply gives the angle and range in the sensor's frame at the time of its ping") {
  Desk plain;
  plain.answer(kGoodReply, 30'000'000);
  CHECK(profile_of(plain.sink.measurements.at(0)).angle_rad == doctest::Approx(90 * kDegree));
  CHECK(profile_of(plain.sink.measurements.at(0)).range_m == doctest::Approx(3));
  CHECK(plain.sink.measurements.at(0).time_ns == 2'000'000);

  Desk turned("zero_angle_deg: -120, clockwise_is: y_to_x, sound_speed_m_s: 1450, delay_s: 0.1");
  turned.answer(kGoodReply, 30'000'000);
  CHECK(profile_of(turned.sink.measurements.at(0)).angle_rad == doctest::Approx(150 * kDegree));
  CHECK(profile_of(turned.sink.measurements.at(0)).range_m == doctest::Approx(2.9));
  CHECK(turned.sink.measurements.at(0).time_ns == -98'000'000);
}

TEST_CASE("status bits and impossible headers are explained") {
  const auto check = [](const std::string& keys, const Reply& reply, bool kept, const std::string& problem) {
    Desk desk(keys);
    desk.answer(reply, 10'000'000);
    CHECK(desk.sink.measurements.empty() != kept);
    CHECK(desk.protocol->status().bad_frames == (kept ? 0 : 1));
    test::check_contains(desk.problem(), problem);
  };
  check("", {.status = 0x81, .range_code = 60}, false, "refuses the range");
  check("", {.status = 0x82, .range_code = 60}, false, "refuses the frequency");
  check("", {.status = 0x00, .range_code = 60}, false, "does not accept");
  check("", {.status = 0x84, .range_code = 60}, true, "internal sensor");
  check("", {.status = 0x80, .range_code = 50}, false, "another range");
  check("", {.status = 0x80, .position = 1201, .range_code = 60}, false, "beyond its circle");
  check("pick: head", kGoodReply, false, "wrong kind");
  check("status_bits: mirrored", {.status = 0x01, .range_code = 60}, true, "");
  check("status_bits: ignored", {.status = 0x03, .range_code = 60}, true, "");
}

TEST_CASE("a lost reply is asked for again and a late one leaves a single request under way") {
  Desk desk;
  desk.protocol->tick(249'000'000, desk.link);
  CHECK(desk.link.sent.size() == 27);
  desk.protocol->tick(250'000'000, desk.link);
  CHECK(desk.link.sent.size() == 2 * 27);
  CHECK(desk.sink.lost == 1);
  desk.answer(kGoodReply, 260'000'000);
  desk.answer(kGoodReply, 270'000'000);
  CHECK(desk.link.sent.size() == 2 * 27);
  desk.protocol->tick(320'000'000, desk.link);
  desk.answer(kGoodReply, 330'000'000);
  REQUIRE(desk.sink.measurements.size() == 1);
  CHECK(desk.sink.measurements[0].time_ns == 322'000'000);
  CHECK(desk.problem().empty());
}

TEST_CASE("the user is told which unit the head's own ranges have") {
  const auto told = [](int count) {
    Desk desk;
    Reply reply = kGoodReply;
    reply.profile_range = count;
    for (TimeNs k = 1; k <= 100; ++k) desk.answer(reply, k * 10'000'000);
    return std::string(desk.protocol->status().identity.view()) + desk.problem();
  };
  test::check_contains(told(5940), "profile_unit: half_mm");
  test::check_contains(told(300), "profile_unit: cm");
  test::check_contains(told(3000), "disagree");
  CHECK(told(0) == "Imagenex 831L, scanning head");
}

TEST_CASE("a dive's wall comes back through the emulator") {
  for (const auto& [full_scale_m, keys] : std::vector<std::pair<double, std::string>>{
           {6, "pick: first"},
           {6, "pick: head"},
           {6, "pick: head, profile_unit: cm, status_bits: mirrored"},
           {2,
            "range_m: 2, pick: strongest, zero_angle_deg: 33, clockwise_is: y_to_x, sound_speed_m_s: 1440"},
           {0.25, "range_m: 0.25"}}) {
    test::Bench bench(head_setup(keys), false);
    show_wall(bench, full_scale_m);
    bench.run(5);
    CHECK(bench.sink.measurements.size() > 400);
    CHECK(bench.protocol->status().problem.empty());
    double worst_m = 0;
    for (const Measurement& measurement : bench.sink.measurements) {
      const ProfilerSample& sample = profile_of(measurement);
      if (std::abs(std::abs(sample.angle_rad - 1) - 0.3) < kDegree) continue;
      const double wanted_m = wall_m(sample.angle_rad, full_scale_m);
      REQUIRE(std::isnan(sample.range_m) == std::isnan(wanted_m));
      worst_m = std::fmax(worst_m, std::abs(sample.range_m - wanted_m));
    }
    CHECK(worst_m < full_scale_m / 500);
    bench.run(6);
    CHECK(std::isnan(profile_of(bench.sink.measurements.back()).range_m));
  }
}

TEST_CASE("the head keeps to its sector and to the direction asked for") {
  test::Bench sector(head_setup("sector_centre_deg: 90, sector_width_deg: 30"), false);
  sector.run(2);
  const auto angle_of = [](const Measurement& measurement) { return profile_of(measurement).angle_rad; };
  const auto ends = std::ranges::minmax(sector.sink.measurements, {}, angle_of);
  CHECK(std::abs(angle_of(ends.min) - 75 * kDegree) < 0.9 * kDegree);
  CHECK(std::abs(angle_of(ends.max) - 105 * kDegree) < 0.9 * kDegree);

  test::Bench round(head_setup("sweep: anticlockwise"), false);
  for (int opening = 0; opening < 2; ++opening) {
    round.run(0.5);
    const auto last = round.sink.measurements.rbegin();
    CHECK(angle_of(last[0]) - angle_of(last[1]) == doctest::Approx(-0.9 * kDegree));
    round.reopen();
  }
}

TEST_CASE("pings resume within a second of any outage") {
  for (int phase = 0; phase < 60; ++phase) {
    test::Bench bench(head_setup(), false);
    bench.run(0.001 * phase);
    bench.cut = true;
    for (int k = 0; k < phase; ++k) {
      if (phase % 2 == 0) bench.to_host = {'I', 'M', 'X', 0, 0x80, 0, 0, 60, 0, 0, 0x7A, 1};
      bench.run(0.113);
    }
    bench.cut = false;
    if (phase % 3 == 0) bench.power_cycle();
    bench.sink.measurements.clear();
    bench.run(1);
    CHECK(bench.sink.measurements.size() > 40);
  }
}

}  // namespace
}  // namespace reckon::imagenex
