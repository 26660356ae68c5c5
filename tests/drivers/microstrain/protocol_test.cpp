#include <doctest/doctest.h>

#include "drivers/microstrain/packet.hpp"
#include "drivers/microstrain/parts.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::microstrain {
namespace {

using Raw = std::vector<std::uint8_t>;
constexpr ImuSample kTurning{{0.1, -0.2, 0.3}, {0.5, -1, -9.8}};

DeviceSetup mip_setup(const std::string& keys = "", double imu_hz = 100, double ahrs_hz = 0) {
  std::vector types = {SensorType::imu};
  if (ahrs_hz > 0) types.push_back(SensorType::ahrs);
  DeviceSetup setup = test::setup_of("{driver: microstrain, " + keys + "}", types, ahrs_hz);
  setup.sensors[0].rate_hz = imu_hz;
  return setup;
}

/// Measures every 10 ms, and returns the time of the last sample.
TimeNs dive(test::Bench& bench, double duration_s) {
  for (int k = 0; k < std::lround(100 * duration_s); ++k) {
    bench.measure(0, kTurning);
    if (k % 4 == 0) bench.measure(1, AttitudeSample{{0.1, -0.2, 2.5}});
    bench.run(0.01);
  }
  return bench.now_ns - 10'000'000;
}

/// The device's part is played by hand.
struct Script {
  explicit Script(const DeviceSetup& setup) : protocol(make_protocol(setup, sink)) {
    protocol->restart(now_ns, link);
  }

  void hear(Bytes bytes) { protocol->receive(bytes, now_ns, link); }
  /// Answers the command that was sent, and returns it.
  Raw answer(int code = 0) {
    Raw command = std::exchange(link.sent, {});
    PacketBuilder reply(command.at(2));
    reply.field(0xF1).byte(command.at(5)).byte(code);
    if (command[2] == 0x0C && command[5] == 6) reply.field(0x83).add(std::uint16_t{1000});
    if (command[5] == 3) reply.field(0x81);
    for (int k = 0; command[5] == 3 && k < 82; ++k) reply.byte(' ');
    hear(reply.finish());
    return command;
  }
  void agree(int count) {
    while (count-- > 0) answer();
  }
  [[nodiscard]] std::string problem() const { return std::string(protocol->status().problem.view()); }

  TimeNs now_ns = 1'000'000'000;
  test::KeepingSink sink;
  test::KeepingLink link;
  std::unique_ptr<Protocol> protocol;
};

PacketBuilder resting_packet(float force_g = -1) {
  PacketBuilder packet(0x80);
  packet.field(4).add(0.F).add(0.F).add(force_g).field(5).add(0.F).add(0.F).add(0.F);
  return packet;
}

TEST_CASE("the dialogue is the documented bytes with data coming in between") {
  Script script(mip_setup());
  CHECK(std::exchange(script.link.sent, {}) == Raw{0x75, 0x65, 1, 2, 2, 1, 0xE0, 0xC6});
  script.hear(Raw{0x75, 0x65, 1, 4, 4, 0xF1, 1, 0, 0xD5, 0x6A});
  for (const Raw& expected : std::vector<Raw>{
           {0x75, 0x65, 1, 2, 2, 2, 0xE1, 0xC7},
           {0x75, 0x65, 1, 2, 2, 3, 0xE2, 0xC8},
           {0x75, 0x65, 0x0C, 2, 2, 6, 0xF0, 0xF7},
           {0x75, 0x65, 0x0C, 0x0D, 0x0D, 8, 1, 3, 4, 0, 0x0A, 5, 0, 0x0A, 0x12, 0, 0x0A, 0x45, 0xA1},
           {0x75, 0x65, 0x0C, 5, 5, 0x11, 1, 1, 1, 0x04, 0x1A},
           {0x75, 0x65, 0x0C, 5, 5, 0x11, 1, 3, 0, 0x05, 0x1D},
           {0x75, 0x65, 1, 2, 2, 6, 0xE5, 0xCB}}) {
    script.hear(resting_packet().finish());
    CHECK(script.answer() == expected);
  }
  CHECK(script.link.sent.empty());
  for (const float force_g : {NAN, -1.F, 1e9F})
    script.hear(resting_packet(force_g).field(0x12).add(5.0).add(std::uint32_t{0}).finish());
  CHECK(script.sink.measurements.size() == 1);
  CHECK(script.sink.lost == 2);
}

TEST_CASE("a refusal is explained and a damaged command is repeated") {
  Script script(mip_setup());
  script.agree(3);
  const Raw damaged = script.answer(2);
  CHECK(script.answer(1) == damaged);
  CHECK(script.protocol->status().gave_up);
  CHECK(script.problem() == "it refuses to tell its IMU's base rate: this model does not know the command");
}

TEST_CASE("stamps are steady through jitter and drift and the wrap of the week or the tick") {
  for (const bool ticks : {false, true}) {
    Script script(mip_setup());
    script.agree(4);
    for (int k = 0; ticks && k < 2; ++k) script.answer(3);
    CHECK(script.answer().at(14) == (ticks ? 0x0E : 0x12));
    script.agree(3);
    std::minstd_rand random(1);
    double worst_s = 0;
    for (int k = 0; k < 6000; ++k) {
      const double device_s = 0.01 * 1.0001 * k - 45;
      PacketBuilder packet = resting_packet();
      if (ticks) packet.field(0x0E).add(static_cast<std::uint32_t>(std::llround(device_s / 16e-6)));
      if (!ticks)
        packet.field(0x12).add(std::fmod(device_s + 604800, 604800)).add(device_s < 0 ? 0 : 1 << 16);
      const TimeNs true_ns = 2'000'000'000 + TimeNs{10'000'000} * k;
      script.now_ns = true_ns + static_cast<TimeNs>(random() % 5'000'000);
      script.hear(packet.finish());
      if (k > 300)
        worst_s = std::max(worst_s, std::abs(to_seconds(script.sink.measurements.at(k).time_ns - true_ns)));
    }
    CHECK(worst_s < 0.5e-3);
    CHECK(script.link.sent.empty());
  }
}

TEST_CASE("a device that restarts and streams by its saved settings is set up again") {
  Script script(mip_setup());
  script.agree(8);
  for (const double seconds : {500.0, 0.5})
    script.hear(resting_packet().field(0x12).add(seconds).add(std::uint32_t{0}).finish());
  CHECK(script.answer().at(5) == 1);
}

TEST_CASE("samples come back with their values and times") {
  for (const std::string model : {"3DM-GX4-25", "3DM-CV7-AHRS"}) {
    for (const bool serial : {true, false}) {
      test::Bench bench(mip_setup("delay_s: 0.02, emulated_model: " + model, 100, 25), serial);
      dive(bench, 1);
      bench.sink.measurements.clear();
      const TimeNs last_ns = dive(bench, 0.97);
      REQUIRE(bench.sink.measurements.size() == 97 + 25);
      const Measurement& imu = bench.sink.measurements.end()[-2];
      const Measurement& ahrs = bench.sink.measurements.back();
      CHECK(std::abs(imu.time_ns + 20'000'000 - last_ns) < 1'500'000);
      CHECK(std::abs(ahrs.time_ns - imu.time_ns) < 100'000);
      CHECK(ahrs.sensor == 1);
      CHECK(std::get<ImuSample>(imu.sample).force_m_s2[2] == doctest::Approx(-9.8));
      CHECK(std::get<ImuSample>(imu.sample).rate_rad_s[1] == doctest::Approx(-0.2));
      CHECK(std::get<AttitudeSample>(ahrs.sample).rpy_rad[2] == doctest::Approx(2.5));
      CHECK(bench.protocol->status().identity.view() == model + ", serial emulated, firmware 1000");
    }
  }
}

TEST_CASE("a model without a magnetometer gives no yaw unless the key says so") {
  const auto yaw_with = [](const std::string& keys) {
    test::Bench bench(mip_setup(keys, 100, 25));
    dive(bench, 0.97);
    return std::get<AttitudeSample>(bench.sink.measurements.at(bench.sink.measurements.size() - 1).sample)
        .rpy_rad[2];
  };
  CHECK(std::isnan(yaw_with("emulated_model: 3DM-GX4-15")));
  CHECK(std::isnan(yaw_with("use_yaw: false")));
  CHECK(yaw_with("emulated_model: 3DM-GX5-15, use_yaw: true") == doctest::Approx(2.5));
}

TEST_CASE("the device sends at the sensor's rate") {
  test::Bench bench(mip_setup("", 2));
  dive(bench, 1);
  bench.sink.measurements.clear();
  dive(bench, 5);
  CHECK(bench.sink.measurements.size() == 10);
  CHECK(bench.openings == 1);
}

TEST_CASE("a rate that cannot be had is refused with the cause") {
  test::check_contains(test::input_error_of([] { test::Bench bench(mip_setup("link: port", 250)); }),
                       "need 120000 baud, and the line has 115200");
  test::check_contains(test::input_error_of([] { test::Bench bench(mip_setup("baud: 57600")); }),
                       "the device takes");
  const auto problem_at = [](double rate_hz, bool serial) {
    test::Bench bench(mip_setup("", rate_hz), serial);
    dive(bench, 0.5);
    return bench.last_problem + std::string(bench.protocol->status().problem.view());
  };
  test::check_contains(problem_at(230, true), "need 120000 baud");
  test::check_contains(problem_at(230, false), "runs at 250 Hz");
  test::check_contains(problem_at(2000, false), "gives at most 1000 Hz");
}

TEST_CASE("data is back within 3 s of any outage at any baud rate") {
  for (const int device_baud : {0, 9600, 115200, 921600}) {
    const DeviceSetup emulated = mip_setup(device_baud > 0 ? "baud: " + std::to_string(device_baud) : "", 1);
    test::Bench bench(mip_setup("baud: 230400"), device_baud > 0, &emulated);
    for (int phase = 0; phase < 60; ++phase) {
      CAPTURE(device_baud);
      CAPTURE(phase);
      bench.reopen();
      bench.run(0.003 * phase);
      bench.cut = true;
      dive(bench, 0.07 * phase);
      bench.cut = false;
      if (phase % 2 == 0) bench.power_cycle();
      if (phase % 3 == 0) bench.to_host = {0x75, 0x65, 0x80, 0xFF};
      bench.sink.measurements.clear();
      for (int k = 0; k < 30 && bench.sink.measurements.empty(); ++k) dive(bench, 0.1);
      REQUIRE(!bench.sink.measurements.empty());
      CHECK(bench.link.rate == (device_baud > 0 ? 230400 : 0));
    }
  }
}

}  // namespace
}  // namespace reckon::microstrain
