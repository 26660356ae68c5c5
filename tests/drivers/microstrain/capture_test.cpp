#include <doctest/doctest.h>

#include <sstream>

#include "drivers/microstrain/parts.hpp"
#include "drivers/microstrain/readings.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::microstrain {
namespace {

std::string recorded(const std::string& name) {
  return test::read_file(test::shared_folder() / "data/captures" / name);
}

/// What the vendor's decoder made of the capture, in the order of the file.
std::vector<Measurement> vendor_measurements() {
  std::vector<Measurement> all;
  TimeNs time_ns = 0;
  Triple force{};
  for (std::string line : test::lines_of(recorded("microstrain-mip/mip_data.bin.expected.csv"))) {
    std::ranges::replace(line, ',', ' ');
    std::string offset, set, field;
    Triple v{};
    std::istringstream(line) >> offset >> set >> field >> v[0] >> v[1] >> v[2];
    if (field == "0xD5") time_ns = std::llround(v[0]);
    if (set == "0x80" && field == "0x04") force = {9.80665 * v[0], 9.80665 * v[1], 9.80665 * v[2]};
    if (set == "0x80" && field == "0x05") all.push_back({time_ns, 0, ImuSample{v, force}});
    if (set == "0x82" && field == "0x05") all.push_back({time_ns, 1, AttitudeSample{v}});
  }
  return all;
}

double difference(const Sample& a, const Sample& b) {
  double most = 0;
  const auto compare = [&most](const Triple& x, const Triple& y) {
    for (std::size_t k = 0; k < 3; ++k) most += std::abs(x[k] - y[k]);
  };
  if (const auto* imu = std::get_if<ImuSample>(&a)) {
    compare(imu->force_m_s2, std::get<ImuSample>(b).force_m_s2);
    compare(imu->rate_rad_s, std::get<ImuSample>(b).rate_rad_s);
  } else {
    compare(std::get<AttitudeSample>(a).rpy_rad, std::get<AttitudeSample>(b).rpy_rad);
  }
  return most;
}

Capture capture_of(const std::string& file) {
  return read_capture(bytes_of(file)).value_or(Capture{});
}

/// An IMU packet with the fields that `which` names: f for force, r for rate, and w, n or t for a clock.
std::string imu_packet(std::string_view which, int number) {
  PacketBuilder packet(0x80);
  const auto value = static_cast<float>(number % 7);
  for (const char field : which) {
    if (field == 'f' || field == 'r') packet.field(field == 'f' ? 4 : 5).add(value).add(0.F).add(0.F);
    if (field == 'w') packet.field(0x12).add(0.01 * number).add(std::uint32_t{0});
    if (field == 'n') packet.field(0xD5).add(TimeNs{10'000'000} * number);
    if (field == 't') packet.field(0x0E).add(static_cast<std::uint32_t>(625 * number));
    if (field == '?') packet.field(0x77).byte(1);
  }
  return std::string(text_of(packet.finish()));
}

TEST_CASE("the capture gives the vendor's values however it is split") {
  if (!test::has_shared_data()) return;
  const std::string file = recorded("microstrain-mip/mip_data.bin");
  const std::vector<Measurement> expected = vendor_measurements();
  REQUIRE(expected.size() == 4473 + 714);
  for (const std::size_t most : {1, 7, 300, 4096}) {
    PacketSplitter splitter;
    ReadingJoiner joiner;
    std::size_t packets = 0, count = 0, wrong = 0;
    const auto on_packet = [&](const Packet& packet, std::size_t) {
      ++packets;
      const auto reading = joiner.add(packet);
      if (!reading) return;
      const Measurement& due = expected.at(count++);
      wrong += reading->time.ns == due.time_ns && reading->sample &&
                       difference(*reading->sample, due.sample) < 1e-6
                   ? 0
                   : 1;
    };
    test::in_pieces(bytes_of(file), most, 1,
                    [&](Bytes piece) { splitter.feed(piece, on_packet, [&] { ++wrong; }); });
    CHECK(packets == 8384);
    CHECK(count == expected.size());
    CHECK(wrong == 0);
  }
}

TEST_CASE("the capture converts to an IMU at 8 ms and an attitude") {
  if (!test::has_shared_data()) return;
  const Capture capture = capture_of(recorded("microstrain-mip/mip_data.bin"));
  CHECK(capture.sensors == std::vector{SensorType::imu, SensorType::ahrs});
  CHECK(capture.warnings.empty());
  std::vector<Measurement> expected = vendor_measurements();
  std::ranges::stable_sort(expected, {}, &Measurement::time_ns);
  CHECK(std::ranges::equal(capture.measurements, expected, [](const Measurement& a, const Measurement& b) {
    return a.time_ns == b.time_ns && a.sensor == b.sensor && difference(a.sample, b.sample) < 1e-6;
  }));
  TimeNs due_ns = 282'809'000'000;
  for (const Measurement& each : capture.measurements)
    due_ns += each.sensor == 0 && each.time_ns == due_ns ? 8'000'000 : 0;
  CHECK(due_ns == 282'809'000'000 + TimeNs{4473} * 8'000'000);
}

TEST_CASE("other devices' files are not taken for MIP") {
  CHECK(!read_capture({}));
  CHECK(!read_capture(bytes_of(std::string(500, 'x') + imu_packet("frw", 1))));
  if (!test::has_shared_data()) return;
  for (const auto& entry : test::fs::recursive_directory_iterator(test::shared_folder() / "data/captures")) {
    if (entry.is_regular_file() && entry.path().filename() != "mip_data.bin")
      CHECK_MESSAGE(!read_capture(bytes_of(test::read_file(entry.path()))), entry.path().string());
  }
}

TEST_CASE("a split sample is joined and halves of different samples are not") {
  for (const auto& halves : std::vector<std::array<std::string, 2>>{
           {"f", "rw"}, {"fr", "w"}, {"f?", "?rt"}, {"nf", "r"}, {"n", "fr"}, {"nf", "nr"}}) {
    CAPTURE(halves[0] + "|" + halves[1]);
    std::string file;
    for (int k = 1; k <= 6; ++k) {
      if (k != 1 && k != 5) file += imu_packet(halves[0], k);
      if (k != 3) file += imu_packet(halves[1], k);
    }
    const Capture capture = capture_of(file);
    REQUIRE(capture.measurements.size() == 3);
    for (const Measurement& each : capture.measurements) {
      const auto& sample = std::get<ImuSample>(each.sample);
      CHECK(sample.rate_rad_s[0] == doctest::Approx(100 * to_seconds(each.time_ns)));
      CHECK(sample.force_m_s2[0] == doctest::Approx(9.80665 * sample.rate_rad_s[0]));
    }
  }
}

TEST_CASE("a packet is found inside a damaged one") {
  PacketBuilder short_field(0x80);
  std::string bad_length(text_of(short_field.field(4).finish()));
  bad_length.replace(4, 4, "\x01\x04\x61\xC3");  // A field of length 1, under a right checksum.
  const Capture capture = capture_of(imu_packet("frw", 1).substr(0, 9) + imu_packet("frw", 2) + bad_length +
                                     imu_packet("frw", 3));
  CHECK(capture.measurements.size() == 2);
  REQUIRE(!capture.warnings.empty());
  CHECK(capture.warnings[0] == "damaged packets: 2");
}

TEST_CASE("a file's time rises through a wrap and a restart") {
  const Capture wrapped = capture_of(imu_packet("frt", -1) + imu_packet("frt", 0));
  REQUIRE(wrapped.measurements.size() == 2);
  CHECK(wrapped.measurements[1].time_ns - wrapped.measurements[0].time_ns == 10'000'000);
  CHECK(wrapped.warnings.empty());
  const Capture restarted = capture_of(imu_packet("frw", 900) + imu_packet("frw", 1) + imu_packet("frw", 2));
  REQUIRE(restarted.measurements.size() == 3);
  CHECK(restarted.measurements[2].time_ns == 10'010'000'000);
  CHECK(restarted.warnings.size() == 1);
}

}  // namespace
}  // namespace reckon::microstrain
