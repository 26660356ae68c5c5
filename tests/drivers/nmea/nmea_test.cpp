#include <doctest/doctest.h>
#include <fmt/core.h>

#include "drivers/nmea/receiver.hpp"
#include "support/bench.hpp"

namespace reckon::nmea {
namespace {

// The example that most descriptions of GGA give.
constexpr std::string_view kMunich = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47";

DeviceSetup fix_setup(const std::string& keys = "", double rate_hz = 0) {
  return test::setup_of("{driver: nmea, " + keys + "}", {SensorType::fix}, rate_hz);
}

std::string sentence(const std::string& body) {
  return fmt::format("${}*{:02x}\r\n", body, checksum(body));
}

std::string gga(const std::string& time, int quality = 1, const std::string& talker = "GP") {
  return sentence(fmt::format("{}GGA,{},3330.0,S,07045.0,W,{},08,1.5,0,M,0,M,,", talker, time, quality));
}

struct Listener {
  explicit Listener(const std::string& keys = "") : receiver(fix_setup(keys), sink) {
    receiver.restart(0, link);
  }

  /// How many fixes the text gives.
  std::size_t hear(std::string_view text, double time_s = 1) {
    const std::size_t before = sink.measurements.size();
    receiver.receive(bytes_of(text), to_ns(time_s), link);
    return sink.measurements.size() - before;
  }
  [[nodiscard]] const Measurement& last() const { return sink.measurements.at(sink.measurements.size() - 1); }
  [[nodiscard]] FixSample fix() const { return std::get<FixSample>(last().sample); }

  test::KeepingSink sink;
  test::KeepingLink link;
  Receiver receiver;
};

TEST_CASE("GGA is read among other sentences however it is split and without a line end") {
  const std::string text =
      "noise" + sentence("GPRMC,123519,A") + sentence("PXGGA,1") + "$GPGGA,12" + std::string(kMunich);
  for (unsigned seed = 0; seed < 30; ++seed) {
    Listener listener;
    test::in_pieces(bytes_of(text), 1 + 5 * seed, seed, [&](Bytes piece) { listener.hear(text_of(piece)); });
    REQUIRE(listener.sink.measurements.size() == 1);
    CHECK(std::abs(listener.fix().latitude_deg - 48.1173) < 1e-9);
    CHECK(std::abs(listener.fix().longitude_deg - 11.516666667) < 1e-9);
    CHECK(listener.fix().sigma_m == doctest::Approx(2.7));
    CHECK(listener.receiver.status().good_frames == 3);
    CHECK(listener.receiver.status().bad_frames == 1);
  }
}

TEST_CASE("any talker and the other hemispheres and a fix that is given twice") {
  Listener listener;
  CHECK(listener.hear(gga("010203", 1, "RA") + gga("010203", 1, "GN")) == 1);
  CHECK(listener.fix().latitude_deg == -33.5);
  CHECK(listener.fix().longitude_deg == -70.75);
}

TEST_CASE("damaged and senseless sentences are counted and dropped") {
  std::vector<std::string> texts = {std::string(kMunich).replace(15, 1, "9"),
                                    std::string(kMunich.substr(0, 62)) + "\r\n", sentence("GPGGA,1,2"),
                                    sentence("GPTXT," + std::string(195, 'x'))};
  for (const std::string fields : {"9100.0,N,01000.0,E,1", "1075.0,N,01000.0,E,1", "1000.0,N,18100.0,E,1",
                                   "1000.0,,01000.0,E,1", "1000.0,E,01000.0,N,1", "nan,N,01000.0,E,1",
                                   "-1000.0,N,01000.0,E,1", "1000.0,N,,,1", "1000.0,N,01000.0,E,x"})
    texts.push_back(sentence("GPGGA,010203," + fields + ",08,1.0,,,,,,"));
  for (const std::string& text : texts) {
    CAPTURE(text);
    Listener listener;
    CHECK(listener.hear(text) == 0);
    CHECK(listener.receiver.status().bad_frames == 1);
    CHECK(listener.receiver.status().last_data_ns == kNever);
  }
}

TEST_CASE("a receiver without a real fix is alive and says why") {
  for (const std::string& text :
       {gga("", 0), gga("", 6), gga("", 7), gga("", 8), gga("", 10), sentence("GPGGA,,,,,,,,,,,,,,"),
        sentence("GPGGA,,,,,,1,,,,,,,,"), sentence("GPGGA,,0000.0,N,00000.0,E,1,,,,,,,,")}) {
    CAPTURE(text);
    Listener listener;
    CHECK(listener.hear(text) == 0);
    CHECK(listener.receiver.status().last_data_ns != kNever);
    CHECK(!listener.receiver.status().problem.empty());
    CHECK(listener.hear(kMunich) == 1);
    CHECK(listener.receiver.status().problem.empty());
  }
}

TEST_CASE("sigma comes from the key or GST or HDOP and quality") {
  const auto sigma_m = [](const std::string& text, const std::string& keys = "") {
    Listener listener(keys);
    listener.hear(text);
    return doctest::Approx(listener.fix().sigma_m);
  };
  const std::string gst = sentence("GPGST,010203.0,0.5,9,9,0,0.25,0.75,9");
  CHECK(sigma_m(gga("010203", 2)) == 1.5);
  CHECK(sigma_m(gga("010203", 4)) == 0.045);
  CHECK(sigma_m(sentence("GPGGA,,1000.0,N,01000.0,E,1,,0.0,,,,,,")) == 6);
  CHECK(sigma_m(gst + gga("010203")) == 0.75);
  CHECK(sigma_m(gga("010203") + gst + gga("010204")) == 0.75);
  CHECK(sigma_m(gga("010203", 4) + gst + gga("010204")) == 4.5);
  CHECK(sigma_m(gst + gga("010203") + gga("010204") + gga("010205")) == 4.5);
  CHECK(sigma_m(gst + gga("010203"), "sigma_m: 7") == 7);
}

TEST_CASE("stamps follow UTC through midnight and late arrivals") {
  Listener listener("delay_s: 0.1");
  double true_s = 100;
  for (const std::string time : {"235958.50", "235959.50", "000000.50", "000001.50"}) {
    listener.hear(gga(time), true_s + (true_s > 100 && true_s < 103 ? 0.03 : 0));
    CHECK(std::abs(to_seconds(listener.last().time_ns) - (true_s++ - 0.1)) < 1e-3);
  }
}

TEST_CASE("an empty or constant or distrusted time falls back to the arrival") {
  for (const std::string time : {"", "000000.00", "996100"}) {
    Listener listener;
    for (const double arrival_s : {1.0, 1.7, 2.1, 9.0}) {
      CHECK(listener.hear(gga(time), arrival_s) == 1);
      CHECK(listener.last().time_ns == to_ns(arrival_s));
    }
  }
  Listener listener("use_time: false");
  listener.hear(gga("000001"), 1);
  listener.hear(gga("000002"), 2.5);
  CHECK(listener.last().time_ns == to_ns(2.5));
}

TEST_CASE("fixes come back through the emulator with their sigma and time") {
  for (const bool serial : {true, false}) {
    test::Bench bench(fix_setup(), serial);
    bench.run(8);
    CHECK(bench.streaming());
    for (const FixSample& sent :
         {FixSample{59.99999999999, -0.00001, 0.02}, {-41.3, 190.5, 2.5}, {0.5, 7.1234567, 450}}) {
      const TimeNs time_ns = bench.now_ns;
      bench.measure(0, sent);
      bench.run(4.3);
      REQUIRE(bench.sink.measurements.size() == 1);
      const Measurement got = std::exchange(bench.sink.measurements, {})[0];
      const auto& fix = std::get<FixSample>(got.sample);
      CHECK(std::abs(got.time_ns - time_ns) < 2'000'000);
      CHECK(std::abs(fix.latitude_deg - sent.latitude_deg) < 1e-8);
      CHECK(std::abs(std::remainder(fix.longitude_deg - sent.longitude_deg, 360)) < 1e-8);
      CHECK(fix.sigma_m == doctest::Approx(sent.sigma_m));
    }
    CHECK(bench.openings == 1);
  }
}

TEST_CASE("the silence limit follows the rate or its key and a wrong baud rate is noticed") {
  const auto openings_in_20_s = [](const DeviceSetup& setup) {
    const DeviceSetup slower = fix_setup("baud: 4800");
    test::Bench bench(setup, true, &slower);
    bench.run(20);
    return bench.openings;
  };
  CHECK(openings_in_20_s(fix_setup()) == 7);
  CHECK(openings_in_20_s(fix_setup("", 0.1)) == 1);
  CHECK(openings_in_20_s(fix_setup("silence_limit_s: 15")) == 2);
}

TEST_CASE("the first fix after any outage comes through") {
  test::Bench bench(fix_setup());
  for (int phase = 1; phase <= 40; ++phase) {
    bench.to_host = {'$', 'G', 'P', '*'};
    bench.cut = true;
    bench.run(0.19 * phase);
    bench.cut = false;
    if (phase % 2 == 0) bench.power_cycle();
    const TimeNs time_ns = bench.now_ns;
    bench.measure(0, FixSample{1, 2, 3});
    bench.run(0.1);
    REQUIRE(bench.sink.measurements.size() == phase);
    CHECK(std::abs(bench.sink.measurements.back().time_ns - time_ns) < 3'000'000);
  }
}

}  // namespace
}  // namespace reckon::nmea
