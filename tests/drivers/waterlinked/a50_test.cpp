#include <doctest/doctest.h>

#include "drivers/waterlinked/json_codec.hpp"
#include "drivers/waterlinked/serial_codec.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"
#include "support/late_measurement.hpp"

namespace reckon::test {
namespace {

const std::string kOverTcp = "link: 'tcp://127.0.0.1:16171'";
const std::string kOverSerial = "link: /dev/null";
const std::string kReport =
    R"({"time":106.4,"vx":0.5,"vy":-0.25,"vz":1e-2,"altitude":3.5,"velocity_valid":true,"status":0,)"
    R"("type":"velocity","time_of_validity":1638191471000000,"time_of_transmission":1638191471200000})"
    "\n";
const std::string kConfig =
    R"({"response_to":"get_config","success":true,"type":"response","result":{"speed_of_sound":1475.0,)"
    R"("acoustic_enabled":true,"mounting_rotation_offset":0}})"
    "\n";

DeviceSetup a50_setup(const std::string& keys) {
  return setup_of("{driver: waterlinked_a50, " + keys + "}", {SensorType::dvl});
}

/// The driver alone, fed by hand.
struct Host {
  explicit Host(const std::string& keys = kOverTcp) {
    const DeviceSetup setup = a50_setup(keys);
    protocol = checked_driver(setup).make_protocol(setup, sink);
    protocol->restart(now_ns, link);
  }
  void hear(const std::string& text, double after_s = 0, std::size_t most = 50) {
    now_ns += to_ns(after_s);
    in_pieces(bytes_of(text), most, 3, [this](Bytes piece) { protocol->receive(piece, now_ns, link); });
    protocol->tick(now_ns, link);
  }
  std::string said() { return std::string(text_of(std::exchange(link.sent, {}))); }
  [[nodiscard]] std::string problem() const { return std::string(protocol->status().problem.view()); }
  [[nodiscard]] DvlSample sample(std::size_t k) const {
    return std::get<DvlSample>(sink.measurements.at(k).sample);
  }
  [[nodiscard]] double age_s() const { return to_seconds(now_ns - sink.measurements.back().time_ns); }

  TimeNs now_ns = 1'000'000'000'000;
  KeepingSink sink;
  KeepingLink link;
  std::unique_ptr<Protocol> protocol;
};

std::string examples(const std::string& name) {
  return read_file(shared_folder() / "data/captures/waterlinked-a50" / name);
}

std::string with_crc(const std::string& text) {
  const auto suffix = waterlinked::crc_suffix(text);
  return text + std::string(suffix.begin(), suffix.end()) + "\r\n";
}

TEST_CASE("the vendor's JSON examples decode however they are split") {
  if (!has_shared_data()) return;
  for (const std::size_t most : {1, 17, 5000}) {
    Host host;
    host.hear(examples("vendor_examples.jsonl"), 0, most);
    REQUIRE(host.sink.measurements.size() == 1);
    CHECK(host.sample(0).valid);
    CHECK(host.sample(0).velocity_m_s ==
          Triple{-3.713480691658333e-05, 5.703703573090024e-05, 2.4990416932269e-05});
    CHECK(host.sample(0).altitude_m == 0.4949815273284912);
    CHECK(host.age_s() == doctest::Approx(0.189319 + 0.004));
    CHECK(host.protocol->status().bad_frames == 0);
    CHECK(host.protocol->status().identity.view() == "DVL A50 2.7.2");
    check_contains(host.problem(), "already turned by a mounting_rotation_offset of 20 degrees");
  }
}

TEST_CASE("the vendor's serial examples decode however they are split") {
  CHECK(with_crc("123456789") == "123456789*f4\r\n");
  if (!has_shared_data()) return;
  for (const std::size_t most : {1, 17, 5000}) {
    Host host(kOverSerial);
    for (const std::string& line : lines_of(examples("vendor_examples.serial.txt")))
      host.hear(line + "\n", 1, most);
    REQUIRE(host.sink.measurements.size() == 7);
    CHECK(host.sample(0).velocity_m_s == Triple{0.12, -0.4, 2});
    CHECK(host.sample(0).altitude_m == 1.3);
    CHECK(host.sample(3).velocity_m_s == Triple{0.009, 0.02, 0.013});
    CHECK(host.sample(3).altitude_m == 0.92);
    for (std::size_t k = 0; k < 7; ++k) CHECK(host.sample(k).valid == (k < 4));
    CHECK(host.protocol->status().bad_frames == 0);
    check_contains(host.problem(), "overheating");
  }
}

TEST_CASE("old reports are stamped by their arrival and never by their interval") {
  Host host(kOverTcp + ", delay_s: 0.15");
  host.hear(R"({"time":5000,"vx":1,"vy":2,"vz":3,"altitude":-1,"velocity_valid":true,"format":"json_v1"})"
            "\r\n");
  CHECK(host.sample(0).velocity_m_s == Triple{1, 2, 3});
  CHECK(std::isnan(host.sample(0).altitude_m));
  CHECK(host.age_s() == doctest::Approx(0.15));
  // Its clock was set between the two stamps.
  host.hear(replaced(kReport, "1638191471000000", "12"), 1);
  CHECK(host.age_s() == doctest::Approx(0.15));
}

TEST_CASE("unknown types and keys are skipped and water is never ground") {
  Host host;
  host.hear(R"({"type":"sonar","vx":1,"vy":1,"vz":1,"velocity_valid":true})"
            "\n"
            R"({"x":1})"
            "\n");
  host.hear(replaced(kReport, R"("velocity",)", "7,"));
  host.hear(replaced(kReport, R"("velocity",)", R"("velocity_water",)"));
  host.hear(replaced(kReport, "{", R"({"tracking_mode":"water",)"));
  CHECK(host.sink.measurements.empty());
  check_contains(host.problem(), "tracks the water");
  host.hear(
      replaced(kReport, "}", R"(,"new":{"vx":9,"type":"x","a":[[{"velocity_valid":false}],NaN]},"b":[7]})"));
  CHECK(host.sample(0).velocity_m_s == Triple{0.5, -0.25, 0.01});
  CHECK(host.problem().empty());
  CHECK(host.protocol->status().bad_frames == 0);

  Host serial(kOverSerial);
  serial.hear(with_crc("wrs,0.1,0.2,0.3,y,1.8,1;0;0;0;1;0;0;0;1,7,14,123.00,0"));
  serial.hear(with_crc("wrx,112.83,0.1,0.2,0.3,0.000,0.93,y,0"));
  serial.hear(with_crc("wrz,0.1,0.2,0.3,y,1.8,1;0;0;0;1;0;0;0;1,7,14,123.00,0"));
  CHECK(serial.sink.measurements.empty());
}

TEST_CASE("bad lines are counted and cost nothing else") {
  const auto nested = [](std::size_t depth) {
    return replaced(kReport, "}",
                    R"(,"a":)" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}");
  };
  for (const std::string& bad :
       {replaced(kReport, "0.5", "NaN"), replaced(kReport, "0.5", "1e999"),
        replaced(kReport, "0.5", R"("0.5")"), replaced(kReport, "0.5", "[0.5]"),
        replaced(kReport, "true", "1"), replaced(kReport, "}", "}x"),
        replaced(kReport, "}", std::string("}\0x", 3)), kReport.substr(0, 60) + "\n", kReport.substr(20),
        replaced(kReport, ",", "," + std::string(waterlinked::kMaxLineBytes, ' ')),
        nested(waterlinked::kMaxJsonDepth + 1), nested(1900)}) {
    Host host;
    host.hear(bad + nested(waterlinked::kMaxJsonDepth));
    CHECK(host.sink.measurements.size() == 1);
    CHECK(host.protocol->status().bad_frames == 1);
  }
  Host serial(kOverSerial);
  serial.hear(replaced(with_crc("wrx,112.83,0.1,0.2,0.3,0.000,0.93,y,0"), "0.2", "0.7") +
              "wrx,1,1,1,1,0,1,y,0\n");
  CHECK(serial.sink.measurements.empty());
  CHECK(serial.protocol->status().bad_frames == 2);
}

TEST_CASE("stamps hold through jitter and drift and a step of the unit's clock") {
  Host host;
  std::minstd_rand random(1);
  const TimeNs start_ns = host.now_ns;
  double worst_s = 0;
  for (int k = 0; k < 2000; ++k) {
    const double time_s = 0.1 * k, age_s = 0.1 + 1e-3 * static_cast<double>(random() % 80);
    const auto stamp = [k](double at_s) {
      return std::to_string(std::llround(1e6 * (1.0001 * at_s + (k < 1000 ? 50 : 1.7e9))));
    };
    host.now_ns = start_ns + to_ns(time_s + age_s + 0.004 + 1e-6 * static_cast<double>(random() % 5000));
    host.hear(replaced(replaced(kReport, "1638191471000000", stamp(time_s)), "1638191471200000",
                       stamp(time_s + age_s)));
    const double error_s = std::abs(to_seconds(host.sink.measurements.back().time_ns - start_ns) - time_s);
    CHECK(error_s < 0.006);
    if (k % 1000 > 300) worst_s = std::max(worst_s, error_s);
  }
  CHECK(worst_s < 0.0005);
}

TEST_CASE("only what differs is set and then read back") {
  const std::string query = "{\"command\":\"get_config\"}\n";
  const std::string done = R"({"response_to":"set_config","success":true,"type":"response"})"
                           "\n";
  Host host(kOverTcp + ", sound_speed_m_s: 1510");
  CHECK(host.said() == query);
  host.hear(replaced(kConfig, R"(enabled":true)", R"(enabled":false)"));
  CHECK(host.said() ==
        R"({"command":"set_config","parameters":{"speed_of_sound":1510,"acoustic_enabled":true}})"
        "\n");
  host.hear(done);
  CHECK(host.said() == query);
  host.hear(replaced(kConfig, "1475", "1510"));
  host.hear("", 100);
  CHECK(host.said() == "{\"command\":\"get_version_info\"}\n");
  CHECK(host.problem().empty());

  Host refused(kOverTcp + ", sound_speed_m_s: 1510");
  for (int k = 0; k < 3; ++k) refused.hear(kConfig + replaced(done, "true", R"(false,"error_message":"No")"));
  CHECK(refused.problem() == "it does not take the speed of sound: No");

  Host quiet(kOverSerial + ", enable_acoustics: false");
  quiet.hear(with_crc("wrc,1475,0,n,n"));
  CHECK(quiet.said().find("wcs") == std::string::npos);
  CHECK(quiet.problem() == "its acoustics are off");
  Host serial(kOverSerial + ", sound_speed_m_s: 1510");
  serial.hear(with_crc("wrc,1475,0,y,n"));
  check_contains(serial.said(), "\nwcs,1510,,,*");
}

TEST_CASE("a ping in both serial formats counts once in either order") {
  const std::string old_line = with_crc("wrx,100,0.1,0.2,0.3,0.000,0.93,y,0");
  const std::string new_line = with_crc("wrz,0.1,0.2,0.3,y,0.93,0,0;0;0;0;0;0;0;0;0,0,0,100,0");
  for (const std::string& both : {old_line + new_line, new_line + old_line}) {
    Host host(kOverSerial);
    for (int k = 0; k < 5; ++k) host.hear(both, 0.1);
    CHECK(host.sink.measurements.size() == 5);
  }
}

constexpr DvlSample kMoving{{0.7654, -0.321, 0.05}, true, 4.56};

void sail(Bench& bench, int reports) {
  for (int k = 0; k < reports; ++k) {
    bench.measure(0, kMoving);
    bench.run(0.1);
  }
}

TEST_CASE("a measurement comes back through each protocol and firmware") {
  for (const std::string& link : {kOverTcp, kOverSerial, kOverTcp + ", protocol: serial"}) {
    for (const bool is_old : {false, true}) {
      CAPTURE(link);
      Bench bench(a50_setup(link + ", sound_speed_m_s: 1490" + (is_old ? ", emulated_firmware: old" : "")),
                  link == kOverSerial);
      sail(bench, 40);
      CHECK(bench.sink.measurements.size() == 40);
      const auto sample = std::get<DvlSample>(bench.sink.measurements.back().sample);
      for (std::size_t k = 0; k < 3; ++k)
        CHECK(std::abs(sample.velocity_m_s[k] - kMoving.velocity_m_s[k]) < 5e-4);
      CHECK(sample.altitude_m == 4.56);
      // Bench has no latency, so the 4 ms that sending takes show as an error.
      CHECK(std::abs(to_seconds(bench.now_ns - bench.sink.measurements.back().time_ns) - 0.1) < 0.0045);
      const ProtocolStatus& status = bench.protocol->status();
      CHECK(status.bad_frames == 0);
      CHECK(status.identity.empty() == is_old);
      CHECK(status.problem.view() ==
            (is_old ? "it answers no command; set the speed of sound on its web page" : ""));

      bench.run(10);
      CHECK(!std::get<DvlSample>(bench.sink.measurements.back().sample).valid);
      CHECK(bench.openings == 1);
    }
  }
}

TEST_CASE("a late measurement keeps its time") {
  for (const std::string& link : {kOverTcp, kOverSerial}) {
    Bench told(a50_setup(link + ", delay_s: 0.5"), link == kOverSerial);
    CHECK(worst_stamp_error_s(told, 0.1, 0.1) < 0.002);
    Bench untold(a50_setup(link + ", delay_s: 0.2, emulated_firmware: old"), link == kOverSerial);
    CHECK(worst_stamp_error_s(untold, 0.2, 0) < 0.002);
  }
}

TEST_CASE("acoustics that someone has turned off are turned on again") {
  Bench bench(a50_setup(kOverTcp), false);
  sail(bench, 5);
  bench.link.send(bytes_of(R"({"command":"set_config","parameters":{"acoustic_enabled":false}})"
                           "\n"));
  sail(bench, 15);
  CHECK(bench.sink.measurements.size() == 6);
  sail(bench, 20);
  CHECK(bench.sink.measurements.size() > 10);
}

TEST_CASE("reports are back at once after a fault of any length") {
  for (const std::string& link : {kOverTcp, kOverSerial}) {
    for (int reports = 0; reports < 70; ++reports) {
      Bench bench(a50_setup(link), link == kOverSerial);
      sail(bench, reports % 4);
      bench.cut = true;
      sail(bench, reports);
      bench.to_host.assign(std::size_t{97} * reports, '{');
      bench.cut = false;
      if (reports % 3 == 0) bench.power_cycle();
      bench.sink.measurements.clear();
      sail(bench, 3);
      CHECK(!bench.sink.measurements.empty());
    }
  }
}

}  // namespace
}  // namespace reckon::test
