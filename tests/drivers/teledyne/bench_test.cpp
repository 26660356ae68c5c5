// The driver against its emulator.
#include "rig.hpp"
#include "support/late_measurement.hpp"

namespace reckon::test {
namespace {

constexpr DvlSample kCruise{{1.234, -0.456, 0.189}, true, 12.34};
constexpr Triple kTilted = {0.2, -0.3, 2.5};

void ping(Bench& bench, const Triple& rpy_rad = kTilted, const DvlSample& dvl = kCruise) {
  bench.measure(1, AttitudeSample{rpy_rad});
  bench.measure(0, dvl);
  bench.measure(2, DepthSample{23.456});
}

/// Pings at 5 Hz. With `garbled`, the host hears noise in place of the unit.
void cruise(Bench& bench, double duration_s, bool garbled = false) {
  std::minstd_rand random(static_cast<unsigned>(bench.now_ns / 1000));
  for (long k = std::lround(duration_s / 0.01); k > 0; --k) {
    if (bench.now_ns / 10'000'000 % 20 == 0) ping(bench);
    for (int n = 0; garbled && n < 30; ++n)
      bench.to_host.push_back(static_cast<std::uint8_t>(random() >> 8U));
    bench.run(0.01);
  }
}

/// How long until a velocity comes. Each opening of the link costs StreamDevice's longest pause.
double time_to_data_s(Bench& bench) {
  const TimeNs start_ns = bench.now_ns;
  const int openings = bench.openings;
  bench.sink.measurements.clear();
  const auto has_data = [&bench] {
    return std::ranges::any_of(samples_in<DvlSample>(bench.sink.measurements), &DvlSample::valid);
  };
  while (!has_data() && to_seconds(bench.now_ns - start_ns) < 20) cruise(bench, 0.01);
  return to_seconds(bench.now_ns - start_ns) + 0.8 * (bench.openings - openings);
}

/// The lines that the host sends in that time, apart from bare ones and breaks.
std::string commands_sent(Bench& bench, double duration_s) {
  std::string sent;
  for (long k = std::lround(duration_s / 0.001); k > 0; --k) {
    sent += text_of(bench.link.sent);
    bench.run(0.001);
  }
  std::ranges::replace(sent, '\r', '|');
  return sent.substr(std::min(sent.find("CR"), sent.size()));
}

void check_round_trip(const std::string& keys, const Triple& rpy_rad, bool serial) {
  CAPTURE(keys);
  Bench bench(dvl_setup(keys), serial);
  cruise(bench, 1.5);
  bench.run(0.3);
  bench.sink.measurements.clear();
  const TimeNs time_ns = bench.now_ns;
  ping(bench, rpy_rad);
  bench.run(0.2);
  ping(bench, rpy_rad, {{1, 1, 1}, false, NAN});
  bench.run(0.2);

  const auto velocities = samples_in<DvlSample>(bench.sink.measurements);
  REQUIRE(velocities.size() == 2);
  CHECK(velocities[0].valid);
  CHECK(distance(velocities[0].velocity_m_s, kCruise.velocity_m_s) < 0.003);
  CHECK(std::abs(velocities[0].altitude_m - kCruise.altitude_m) < 0.006);
  CHECK(!velocities[1].valid);
  CHECK(std::isnan(velocities[1].altitude_m));
  CHECK(std::abs(bench.sink.measurements[0].time_ns - time_ns) <= 2'000'000);
  CHECK(bench.protocol->status().bad_frames == 0);
  if (keys.find("pd4") != std::string::npos) return;
  CHECK(distance(samples_in<AttitudeSample>(bench.sink.measurements).at(0).rpy_rad, rpy_rad) < 3e-4);
  CHECK(std::abs(samples_in<DepthSample>(bench.sink.measurements).at(0).depth_m - 23.456) <
        (keys.find("pd0") != std::string::npos ? 0.001 : 0.05));
}

TEST_CASE("every format in every frame brings a measurement back") {
  for (const std::string format : {"pd0", "pd4", "pd5", "pd6"}) {
    for (const std::string frame : {"beam", "instrument", "ship", "ship, tilts: true", "earth"}) {
      if (format == "pd4" && (frame == "earth" || frame.ends_with("true"))) continue;
      const std::string keys = std::string("format: ").append(format).append(", coordinates: ").append(frame);
      check_round_trip(keys, kTilted, false);
      check_round_trip(keys + ", alignment_deg: 45, concave: true, beam_angle_deg: 20", kTilted, true);
      check_round_trip(keys + ", alignment_deg: -135, looking: up", {3.0, 0.1, -1}, true);
      check_round_trip(keys + ", alignment_deg: 30, tilts_of: instrument", kTilted, true);
      check_round_trip(keys + ", sound_speed_m_s: 1440, transducer: phased_array", kTilted, true);
      check_round_trip(keys + ", listen_only: true, alignment_deg: 10", kTilted, true);
    }
  }
}

TEST_CASE("a late measurement keeps its time") {
  for (const bool serial : {true, false}) {
    Bench told(dvl_setup("delay_s: 0.5"), serial);
    CHECK(worst_stamp_error_s(told, 0.1, 0.1) < 0.002);
    for (const std::string keys : {"emulated_model: explorer", "format: pd4", "format: pd6, baud: 57600"}) {
      Bench untold(dvl_setup("delay_s: 0.2, " + keys), serial);
      CHECK(worst_stamp_error_s(untold, 0.2, 0) < 0.002);
    }
  }
}

TEST_CASE("the commands fall back to what each model takes and leave its memory alone") {
  const std::string start = "CR1|CF11110|BP001|BK0|WP00000|EA+00000|EX01010|";
  const std::string timing = "TE00:00:00.00|TP00:00.00|";
  const std::string blocks = "#BJ 100 111 000|";
  Bench pathfinder(dvl_setup(""));
  CHECK(commands_sent(pathfinder, 1.5) == start + blocks + timing + "PD0|#PD0|CS|");
  Bench workhorse(dvl_setup("emulated_model: workhorse, sensor_sources: '11111010'"));
  CHECK(commands_sent(workhorse, 1.5) ==
        start + "EZ11111010|EZ1111101|" + blocks + "#BJ 100 110 000|" + timing + "PD0|CS|");
  check_round_trip("format: pd0, emulated_model: workhorse", kTilted, true);
  check_round_trip("format: pd0, emulated_model: explorer", kTilted, false);
}

TEST_CASE("extra commands come last and settings are stored only once") {
  Bench bench(
      dvl_setup("store: true, factory_reset: false, commands: ['CX 1 0 65535'], max_altitude_m: 12, "
                "salinity_ppt: 0, interval_s: 0.25, alignment_deg: -45, format: pd5"));
  CHECK(commands_sent(bench, 1.5) ==
        "CR0|CF11110|BP001|BX00120|BK0|WP00000|EA-04500|ES00|EX01010|TE00:00:00.25|TP00:00.00|PD5|#PD5|"
        "CX 1 0 65535|CK|CS|");
  bench.reopen();
  CHECK(commands_sent(bench, 1.5).ends_with("CX 1 0 65535|CS|"));
  CHECK(bench.link.breaks == 1);
  check_contains(std::string(bench.protocol->status().identity.view()), "Pathfinder (emulated), Firmware");
}

TEST_CASE("a refused command is named") {
  Bench bench(dvl_setup("commands: [QQ1]"));
  cruise(bench, 3);
  CHECK(bench.last_problem == "the unit refuses QQ1: ERR 010: UNRECOGNIZED COMMAND");
  CHECK(bench.sink.measurements.empty());
}

TEST_CASE("a unit at another baud rate is found and moved to the configured one") {
  for (const int baud : {1200, 4800, 9600, 19200, 57600}) {
    for (const std::string pinging : {"false", "true"}) {
      CAPTURE(baud);
      const DeviceSetup unit = dvl_setup("baud: " + std::to_string(baud) + ", listen_only: " + pinging);
      Bench bench(dvl_setup(""), true, &unit);
      CHECK(time_to_data_s(bench) < (pinging == "true" ? 7 : 3));
      CHECK(bench.link.rate == 115200);
    }
  }
}

TEST_CASE("data is back soon after a fault of any length") {
  const DeviceSetup slow_unit = dvl_setup("baud: 9600");
  for (const std::string fault : {"silence", "noise", "power", "power at 9600"}) {
    for (const bool serial : {true, false}) {
      double worst_s = 0;
      for (int step = 0; step < 70; ++step) {
        Bench bench(dvl_setup(""), serial, fault.ends_with("9600") ? &slow_unit : nullptr);
        // Some faults begin within the dialogue.
        cruise(bench, step % 2 == 0 ? 3 : 0.01 * step);
        bench.cut = true;
        cruise(bench, 0.11 * step, fault == "noise");
        bench.cut = false;
        if (fault.starts_with("power")) bench.power_cycle();
        worst_s = std::max(worst_s, time_to_data_s(bench));
      }
      MESSAGE(fault, std::string(serial ? " on a serial link: " : " over TCP: "), worst_s, " s");
      CHECK(worst_s < 5);
    }
  }
}

TEST_CASE("a unit that hears nothing is taken as it is") {
  const DeviceSetup unit = dvl_setup("listen_only: true, format: pd5");
  Bench bench(dvl_setup(""), true, &unit);
  for (int k = 0; k < 4000; ++k) {
    if (k % 200 == 0) ping(bench);
    bench.link.sent.clear();
    bench.run(0.001);
  }
  CHECK(!samples_in<DvlSample>(bench.sink.measurements).empty());
  check_contains(std::string(bench.protocol->status().problem.view()), "ignores breaks");
}

TEST_CASE("a listener sends nothing and a dive without velocities keeps the link up") {
  Bench listener(dvl_setup("listen_only: true"));
  CHECK(listener.link.sent.empty());
  Bench bench(dvl_setup(""));
  bench.run(10);
  CHECK(bench.openings == 1);
  const auto velocities = samples_in<DvlSample>(bench.sink.measurements);
  CHECK(velocities.size() > 5);
  CHECK(std::ranges::none_of(velocities, &DvlSample::valid));
}

TEST_CASE("wrong keys are refused with their cause") {
  const auto error_of = [](const std::string& keys) {
    return input_error_of([&keys] { Bench bench(dvl_setup(keys)); });
  };
  check_contains(error_of("format: pd4, coordinates: earth"), "PD4 lacks the attitude");
  check_contains(error_of("sound_speed_m_s: 1480"), "piston or phased_array");
  check_contains(error_of("commands: ['#ck']"), "store: true");
  check_contains(error_of("commands: [\"BP1\\rCK\"]"), "one command");
  check_contains(error_of("listen_only: true, store: true"), "nothing is sent");
  check_contains(error_of("baud: 230400"), "300 to 115200");
  check_contains(error_of("sensor_sources: 11"), "7 or 8 digits");
}

}  // namespace
}  // namespace reckon::test
