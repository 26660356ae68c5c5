#include <doctest/doctest.h>

#include <sstream>

#include "desk.hpp"
#include "support/files.hpp"

namespace reckon::bar30 {
namespace {

constexpr Prom kSheet30 = {0x9340, 34982, 36352, 20328, 22354, 26646, 26146};

TEST_CASE("the data sheets' examples") {
  const Compensated deep = compensate(Model::ms5837_30ba, kSheet30, 4958179, 6815414);
  CHECK(deep.pressure_pa == 399980);
  CHECK(deep.temperature_c == doctest::Approx(19.81));
  CHECK(compensate(Model::ms5837_02ba, {0, 46372, 43981, 29059, 27842, 31553, 28165}, 6465444, 8077636)
            .pressure_pa == 110002);
}

TEST_CASE("every branch of the compensation gives its vector") {
  if (!test::has_shared_data()) return;
  auto lines = test::lines_of(test::read_file(test::shared_folder() / "data/captures/ms5837/vectors.csv"));
  lines.erase(lines.begin());
  REQUIRE(lines.size() > 20);
  for (std::string& line : lines) {
    CAPTURE(line);
    std::ranges::replace(line, ',', ' ');
    std::istringstream row(line.substr(4));
    Prom prom{};
    std::array<std::int64_t, 9> rest{};
    for (std::size_t k = 1; k < prom.size(); ++k) row >> prom[k];
    for (std::int64_t& value : rest) row >> value;
    const bool deep = line.starts_with("30BA");
    const Compensated got =
        compensate(deep ? Model::ms5837_30ba : Model::ms5837_02ba, prom, rest[0], rest[1]);
    CHECK(std::llround(100 * got.temperature_c) == rest[7]);
    CHECK(std::llround(got.pressure_pa) == rest[8] * (deep ? 10 : 1));
  }
}

TEST_CASE("the PROM check") {
  Prom prom = kSheet30;
  CHECK(crc_of(prom) == 9);
  CHECK(is_sound(prom));
  prom[3] ^= 0x100;
  CHECK(!is_sound(prom));
  prom = kSheet30;
  prom[0] = 0;
  CHECK(crc_of(prom) == 2);
  CHECK(!is_sound(Prom{}));
}

TEST_CASE("depth in salt and fresh water") {
  const auto depth_m = [](const std::string& keys, std::optional<double> latitude_deg, double gauge_pa) {
    DeviceSetup setup = gauge_setup(keys);
    setup.latitude_deg = latitude_deg;
    return Settings(setup).depth_m(gauge_pa);
  };
  CHECK(std::abs(depth_m("", 30, 1e8) - 9712.653) < 1e-3);
  CHECK(std::abs(depth_m("water: salt", 0, 5e6) - 496.653) < 1e-3);
  CHECK(depth_m("", {}, 1e5) == doctest::Approx(9.90978));
  CHECK(depth_m("water: fresh", 30, 1e5) == doctest::Approx(10.22785));
  CHECK(depth_m("density_kg_m3: 1000", 30, 1e5) == doctest::Approx(10.19716));
}

TEST_CASE("keys that cannot work are refused") {
  const auto error_of = [](const std::string& keys, double rate_hz) {
    test::KeepingSink sink;
    return test::input_error_of([&] { (void)open_device(gauge_setup(keys, rate_hz), sink); });
  };
  test::check_contains(error_of("link: bus", 300), "at most 250");
  test::check_contains(error_of("link: bus, oversampling: 8192", 30), "too long");
  test::check_contains(error_of("link: bus, water: fresh, density_kg_m3: 1000", 10), "either");
  test::check_contains(error_of("link: bus, surface_pressure_pa: 1013", 10), "surface_pressure_pa");
  test::check_contains(error_of("link: 'tcp://127.0.0.1:9'", 10), "expected an I2C bus");
}

TEST_CASE("the emulated chip is as strict as the real one") {
  using Answer = std::vector<std::uint8_t>;
  const Answer zero = {kAcknowledged, 0, 0, 0};
  constexpr TimeNs kMs = 1'000'000;
  Desk desk(gauge_setup(""));
  desk.ask(0x1E, 0, 0);
  CHECK(desk.ask(0xA2, 2, kMs) == Answer{kNotAcknowledged});
  CHECK(desk.ask(0xA2, 2, 10 * kMs) == Answer{kAcknowledged, 0x88, 0xA6});
  CHECK(desk.ask(0x77, 0, 10 * kMs) == Answer{kNotAcknowledged});
  desk.ask(0x5A, 0, 10 * kMs);
  CHECK(desk.ask(0, 3, 27 * kMs) == zero);
  CHECK(desk.ask(0, 3, 40 * kMs) == zero);
  desk.ask(0x5A, 0, 40 * kMs);
  CHECK(desk.ask(0, 3, 60 * kMs) != zero);
  CHECK(desk.ask(0, 3, 61 * kMs) == zero);
}

}  // namespace
}  // namespace reckon::bar30
