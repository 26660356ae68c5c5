#include <doctest/doctest.h>
#include <fmt/chrono.h>

#include <nlohmann/json.hpp>
#include <numeric>
#include <sstream>

#include "app/convert/xtf_dive.hpp"
#include "app/replay/pipeline.hpp"
#include "recording/xtf/reader.hpp"
#include "support/process.hpp"
#include "support/xtf_bytes.hpp"

namespace reckon::test {
namespace {

using Samples = std::vector<std::uint16_t>;

fs::path wreck_file() {
  return shared_folder() / "data/captures/xtf/scotsman-iver2.xtf";
}

struct Decoded {
  explicit Decoded(const std::string& file) {
    std::istringstream in(file);
    xtf::Reader reader(in, "a.xtf", [this](const std::string& warning) { warnings += warning + '\n'; });
    while (auto packet = reader.next()) {
      numbers += std::to_string(packet->number);
      packets.push_back(std::move(*packet));
    }
  }

  std::vector<xtf::SonarPacket> packets;
  std::string numbers;
  std::string warnings;
};

}  // namespace

TEST_CASE("the real XTF file decodes to its expected values") {
  if (!has_shared_data()) return;
  const Decoded decoded(read_file(wreck_file()));
  const auto lines = lines_of(read_file(wreck_file().string() + ".expected.csv"));
  CHECK(decoded.warnings.empty());
  REQUIRE(decoded.packets.size() == lines.size() - 1);
  for (std::size_t k = 0; k < decoded.packets.size(); ++k) {
    const xtf::SonarPacket& packet = decoded.packets[k];
    const xtf::Navigation& nav = packet.navigation;
    std::vector<double> got = {static_cast<double>(packet.offset),
                               static_cast<double>(packet.length),
                               static_cast<double>(packet.number),
                               nav.sensor[0],
                               nav.sensor[1],
                               nav.depth_m,
                               nav.altitude_m,
                               nav.pitch_deg,
                               nav.roll_deg,
                               nav.heading_deg};
    for (const auto& channel : packet.channels) {
      const Samples& samples = channel.echoes.samples;
      got.insert(got.end(), {channel.echoes.range_m, static_cast<double>(samples.size()),
                             std::accumulate(samples.begin(), samples.end(), 0.0)});
    }
    std::vector<double> expected;
    std::istringstream line(lines[k + 1]);
    for (std::string field; std::getline(line, field, ',');) {
      if (field.find('T') == std::string::npos) {
        expected.push_back(std::stod(field));
      } else {
        CHECK(field == fmt::format("{:%FT%T}.{:02}", fmt::gmtime(packet.time_ns / 1'000'000'000),
                                   packet.time_ns / 10'000'000 % 100));
      }
    }
    CHECK((got == expected));
  }
}

TEST_CASE("the wreck is detected and the bottom follows the file's altimeter") {
  if (!has_shared_data()) return;
  const Dive dive = open_xtf(wreck_file(), [](const std::string& warning) { FAIL(warning); });
  SidescanDetector detector(dive.rig.sensors.back());
  std::vector<Detection> all;
  const auto rows = dive.read({});
  while (const auto row = rows->next()) {
    if (!row->ping) continue;
    for (const Detection& found :
         detector.add(row->measurement.time_ns, {row->ping->port, row->ping->starboard}))
      all.push_back(found);
    // The fan is pitched by up to 23 degrees, and meets a sloping seabed behind the vehicle.
    if (!std::isnan(row->ping->altitude_m))
      CHECK(std::abs(detector.swath().altitude_m / row->ping->altitude_m - 1.15) < 0.15);
  }
  REQUIRE(!all.empty());
  const Detection wreck = std::ranges::max(all, {}, &Detection::length_m);
  CHECK(wreck.side == Side::starboard);
  CHECK(std::abs(static_cast<int>(wreck.first_ping) - 170) < 15);
  CHECK(std::abs(static_cast<int>(wreck.last_ping) - 370) < 15);
  CHECK(!wreck.sighting);
  CHECK(all.size() < 10);
  for (const Detection& found : all)
    CHECK((found.side == Side::port || (found.first_ping > 150 && found.near_m < 16 && !found.sighting)));
}

TEST_CASE("the real XTF file converts and replays with its waterfall") {
  if (!has_shared_data()) return;
  const TempDir temp;
  reckon_ok({"convert", wreck_file(), temp / "dive"});
  reckon_ok({"replay", temp / "dive", "-o", temp / "out"});
  const auto summary = nlohmann::json::parse(read_file(temp / "out/summary.json"));
  CHECK(summary["sensors"]["sidescan0"]["sidescan"]["pings"] == 461);
  CHECK(summary["sensors"]["fix0"]["used"] > 45);
  CHECK(std::abs(summary["distance_m"].get<double>() - 55) < 6);
  const std::string report = read_file(temp / "out/report.html");
  check_contains(report, "href='data:image/jpeg;base64,/9j/");
  check_contains(report, "<rect class='detected'");
}

TEST_CASE("XTF channels of each width come out from the sensor outward") {
  std::string floats(8, '\0');
  put(floats, 0, 0.25F);
  put(floats, 4, 1.0F);
  const Decoded decoded(
      xtf_header({{1, 1}, {2, 2}, {0, 1}, {2, 4, 5}, {2, 4, 1}, {3}, {3}}) +
      xtf_ping(3, {xtf_channel(0, 3, "\1\2\xFF"), xtf_channel(2, 1, "x"), xtf_channel(1, 2, "\1\2\3\4", 2),
                   xtf_channel(3, 2, floats), xtf_channel(4, 2, floats)}));
  CHECK(decoded.warnings.empty());
  CHECK(decoded.packets.at(0).time_ns == 946'684'803'000'000'000);
  const auto& channels = decoded.packets[0].channels;
  REQUIRE(channels.size() == 3);
  CHECK((channels[0].echoes == EchoLine{30, {255, 2, 1}}));
  CHECK((channels[1].echoes == EchoLine{30, {0x0201, 0x0403}, 0.25}));
  CHECK((channels[2].echoes == EchoLine{30, {16384, 65535}, 1.0 / 65535}));
}

TEST_CASE("damage to an XTF file costs only the packets that it touches and is told") {
  const std::string header = xtf_header({{2, 1}});
  const auto ping = [](std::uint8_t number) {
    return xtf_ping(number, {xtf_channel(0, 100, std::string(100, 'a'))});
  };
  const auto with_length = [&](std::uint32_t length) {
    std::string bytes = ping(2);
    put(bytes, 10, length);
    return bytes;
  };
  const auto between = [&](const std::string& bytes) {
    return Decoded(header + ping(1) + bytes + ping(3) + ping(4));
  };
  std::string note = ping(9);
  note[2] = 1;
  CHECK(between(note).numbers + between(note).warnings == "134");
  CHECK(between(with_length(2 * 448)).numbers == "1234");
  for (const std::string& damage : {ping(2).substr(1), ping(2).substr(0, 350), with_length(0),
                                    with_length(0xFFFFFFFF), ping(61), std::string(200'000, '\xCE')}) {
    const Decoded decoded = between(damage);
    CHECK(decoded.numbers == "134");
    check_contains(decoded.warnings,
                   fmt::format("a.xtf: the {} bytes from byte 1472 on are damaged", damage.size()));
  }
  check_contains(Decoded(header + ping(1) + ping(2).substr(0, 300)).warnings, "cut off");
  check_contains(input_error_of([&] { Decoded{header.substr(0, 900)}; }),
                 "a.xtf: it does not begin with a whole XTF header");
}

TEST_CASE("an XTF file's two frequencies and grid positions and unreversed port are understood") {
  const std::string outward = std::string(40, '\1') + std::string(88, 'x');
  const std::string inward(outward.rbegin(), outward.rend());
  std::string file = xtf_header({{1, 1}, {2, 1}, {1, 1}, {2, 1}}, false);
  for (std::uint8_t k = 0; k < 3; ++k) {
    for (std::uint16_t first : {0, 2}) {
      std::string ping = xtf_ping(
          k, {xtf_channel(first, 128, first == 0 ? inward : outward), xtf_channel(first + 1, 128, outward)});
      put(ping, 160, 5e6 + 110.5743 * k);
      put(ping, 168, 4e5);
      file += ping;
    }
  }
  const TempDir temp;
  CHECK(is_xtf_file(write_file(temp / "line", file)));
  std::string warnings;
  const Dive dive = open_xtf(temp / "line", [&](const std::string& warning) { warnings += warning; });
  check_contains(warnings, "northing 5000000, easting 400000");
  check_contains(warnings, "channel 2 runs from near to far");
  CHECK((dive.rig.sensor_names() == std::vector<std::string>{"fix0", "sidescan0", "sidescan1"}));
  std::string order;
  const auto rows = dive.read({});
  while (const auto row = rows->next()) {
    if (row->ping) CHECK((row->ping->port == row->ping->starboard));
    if (order.size() == 6)
      CHECK(1000 * std::get<FixSample>(row->measurement.sample).latitude_deg == doctest::Approx(2));
    order += std::to_string(row->measurement.sensor);
  }
  CHECK(order == "012012012");
}

}  // namespace reckon::test
