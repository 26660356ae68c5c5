#include "drivers/mavlink/companion.hpp"

#include "support/bench.hpp"
#include "support/mavlink.hpp"

namespace reckon::mavlink {
namespace {

constexpr ImuSample kImu{{0.0123, -0.2007, 0}, {0.31, -1.2, -9.7}};
constexpr Heartbeat kArduSub{.type = Heartbeat::submarine, .autopilot = Heartbeat::ardupilot};

DeviceSetup rov_setup(const std::string& keys = "surface_pressure_pa: 100500") {
  DeviceSetup setup = test::setup_of("{driver: mavlink, " + keys + "}",
                                     {SensorType::imu, SensorType::ahrs, SensorType::depth}, 10);
  setup.sensors[0].rate_hz = 50;
  setup.latitude_deg = 63;
  return setup;
}

/// The autopilot measures everything at 100 Hz. Returns how many samples of each sensor came.
std::array<int, 3> dive(test::Bench& bench, double duration_s) {
  bench.sink.measurements.clear();
  for (int step = 0; step < 100 * duration_s; ++step) {
    bench.measure(0, kImu);
    bench.measure(1, AttitudeSample{{0.1, -0.2, 3}});
    bench.measure(2, DepthSample{123.45});
    bench.run(0.01);
  }
  std::array<int, 3> counts{};
  for (const Measurement& measurement : bench.sink.measurements) ++counts.at(measurement.sensor);
  return counts;
}

/// A companion to which the test itself speaks.
struct Talk {
  explicit Talk(const DeviceSetup& setup)
      : companion(setup, sink), outbox(setup.shared->get<Outbox>(setup.name())) {
    companion.restart(0, link);
  }
  void hear(const Message& message, double time_s, std::uint8_t system = 1, std::uint8_t component = 1) {
    companion.receive(Framer(system, component).frame(message), to_ns(time_s), link);
  }
  /// All that it has sent since the last call.
  std::vector<std::uint8_t> tick(double time_s) {
    companion.tick(to_ns(time_s), link);
    return std::exchange(link.sent, {});
  }
  [[nodiscard]] std::string problem() const { return std::string(companion.status().problem.view()); }

  test::KeepingSink sink;
  test::KeepingLink link;
  Companion companion;
  std::shared_ptr<Outbox> outbox;
};

}  // namespace

TEST_CASE("it asks for each sensor's rate and reads what was measured") {
  for (const auto& [keys, step] :
       {std::pair{"", 1e-3},
        {", imu_message: HIGHRES_IMU, pressure_message: SCALED_PRESSURE, water: fresh", 1e-6}}) {
    test::Bench bench(rov_setup(std::string("surface_pressure_pa: 100500") + keys), /*serial=*/false);
    dive(bench, 4);
    CHECK(dive(bench, 2) == std::array{100, 20, 20});
    CHECK(bench.protocol->status().problem.empty());
    for (const Measurement& measurement : bench.sink.measurements) {
      const TimeNs off_ns = std::abs((measurement.time_ns + 5'000'000) % 10'000'000 - 5'000'000);
      CHECK(off_ns < 1'600'000);
      if (const auto* imu = std::get_if<ImuSample>(&measurement.sample)) {
        for (std::size_t k = 0; k < 3; ++k) {
          CHECK(std::abs(imu->rate_rad_s[k] - kImu.rate_rad_s[k]) <= step / 2);
          CHECK(std::abs(imu->force_m_s2[k] - kImu.force_m_s2[k]) <= 5 * step);
        }
      } else if (const auto* depth = std::get_if<DepthSample>(&measurement.sample)) {
        CHECK(std::abs(depth->depth_m - 123.45) < 1e-3);
      } else {
        CHECK(std::get<AttitudeSample>(measurement.sample).rpy_rad[1] == doctest::Approx(-0.2));
      }
    }
  }
}

TEST_CASE("the rates come back after a restart of the autopilot and after a cut") {
  test::Bench bench(rov_setup());
  dive(bench, 2);
  bench.power_cycle();
  CHECK(dive(bench, 0.5)[0] < 3);
  dive(bench, 2);
  CHECK(dive(bench, 1) == std::array{50, 10, 10});
  CHECK(bench.openings == 1);
  CHECK(std::abs(bench.now_ns - bench.sink.measurements.back().time_ns) < 30'000'000);
  bench.cut = true;
  dive(bench, 9);
  CHECK(bench.last_problem == "no heartbeat comes from the autopilot");
  bench.cut = false;
  dive(bench, 2);
  CHECK(dive(bench, 1) == std::array{50, 10, 10});
}

TEST_CASE("a wrong system id or baud rate and a missing sensor are told") {
  const auto against = [](const std::string& keys) {
    const DeviceSetup emulated = rov_setup(keys);
    test::Bench bench(rov_setup(), true, &emulated);
    CHECK(dive(bench, 6)[2] == 0);
    return bench.last_problem + std::string(bench.protocol->status().problem.view());
  };
  test::check_contains(against("system_id: 2"), "set 'system_id'");
  test::check_contains(against("baud: 57600"), "no heartbeat");
  test::check_contains(against("pressure_message: SCALED_PRESSURE3"), "SCALED_PRESSURE2 comes slower");
  test::check_contains(test::input_error_of([] { Talk(rov_setup("system_id: 0")); }), "'system_id'");
}

TEST_CASE("time sync takes the link's delay out of the stamps") {
  constexpr double kOneWayS = 0.02;
  constexpr double kBootS = 700;
  Talk talk(rov_setup());
  talk.hear(kArduSub, 0);
  for (int second = 1; second <= 5; ++second) {
    const auto requests = test::messages_in<Timesync>(talk.tick(second));
    REQUIRE(requests.size() == 1);
    CHECK(requests[0].responder_ns == 0);
    talk.hear(Timesync{1, requests[0].requester_ns - 1}, second + 0.001);  // An answer to somebody else.
    talk.hear(Timesync{to_ns(kBootS + second + kOneWayS), requests[0].requester_ns},
              second + 2 * kOneWayS + (second == 5 ? 0.05 : 0));
    talk.hear(RawImu{static_cast<std::uint64_t>(1e6 * (kBootS + second + 0.5))}, second + 0.5 + kOneWayS);
  }
  CHECK(std::abs(to_seconds(talk.sink.measurements.back().time_ns) - 5.5) < 1e-4);

  talk.hear(Timesync{0, 41, 1, 100}, 5.6);
  talk.hear(Timesync{0, 42}, 5.7);
  const auto answers = test::messages_in<Timesync>(talk.link.sent);
  REQUIRE(answers.size() == 1);
  CHECK(answers[0].responder_ns == to_ns(5.7));
  CHECK(answers[0].requester_ns == 42);
}

TEST_CASE("PX4 is asked for HIGHRES_IMU and foreign or repeated or impossible samples are dropped") {
  Talk talk(rov_setup());
  talk.hear(Heartbeat{.autopilot = Heartbeat::px4}, 1);
  const auto orders = test::messages_in<CommandLong>(talk.link.sent);
  REQUIRE(orders.size() == 3);
  CHECK(orders[0].parameters == std::array<float, 7>{105, 20000});
  talk.hear(HighresImu{1'000'000}, 1);
  talk.hear(HighresImu{1'000'000}, 1.01);
  talk.hear(RawImu{1'020'000}, 1.02);
  talk.hear(HighresImu{1'030'000}, 1.03, 2);
  talk.hear(HighresImu{1'040'000}, 1.04, 1, 100);
  talk.hear(HighresImu{1'050'000, {NAN, 0, 0}}, 1.05);
  talk.hear(HighresImu{~std::uint64_t{0}}, 1.06);
  talk.hear(ScaledPressure{}, 1.07);
  CHECK(talk.sink.measurements.size() == 1);
  CHECK(talk.sink.lost == 3);
}

TEST_CASE(
    "without a sensor it sends what has not expired and offers the origin until the autopilot has one") {
  Talk talk(test::setup_of("{}", {}));
  talk.outbox->origin = GpsGlobalOrigin{634'400'000, 104'200'000};
  CHECK(test::messages_in<Heartbeat>(talk.tick(0)).at(0).state == Heartbeat::standby);
  talk.outbox->letters.push({Odometry{.time_us = 1}, to_ns(0.4)});
  talk.outbox->letters.push({Odometry{.time_us = 2}, to_ns(0.6)});
  const auto sent = test::messages_in<Odometry>(talk.tick(0.5));
  REQUIRE(sent.size() == 1);
  CHECK(sent[0].time_us == 2);
  CHECK(test::messages_in<Heartbeat>(talk.tick(1)).at(0).state == Heartbeat::active);

  const auto offers = [&talk](int from_s, int to_s) {
    std::size_t count = 0;
    for (int second = from_s; second < to_s; ++second) {
      talk.hear(kArduSub, second);
      count += test::messages_in<SetGpsGlobalOrigin>(talk.tick(second)).size();
    }
    return count;
  };
  CHECK(offers(2, 9) == 2);
  talk.hear(GpsGlobalOrigin{}, 9);
  CHECK(offers(9, 30) == 0);
  talk.tick(39);
  CHECK(talk.problem() == "no heartbeat comes from the autopilot");
  CHECK(offers(40, 41) == 1);
  CHECK(talk.problem().empty());
}

}  // namespace reckon::mavlink
