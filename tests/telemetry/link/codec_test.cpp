#include <doctest/doctest.h>

#include <numbers>

#include "ipc/telemetry/acoustic_status.hpp"
#include "ipc/telemetry/ledger.hpp"
#include "ipc/telemetry/reception.hpp"

namespace reckon::telemetry {
namespace {

const AcousticStatus kSomeStatus{.vehicle = 7,
                                 .sequence = 200,
                                 .uptime_s = 70'000,
                                 .validity = 2,
                                 .has_pose = true,
                                 .heading_is_true = true,
                                 .recording = true,
                                 .geodetic = LatLon{32.8512345, -34.8912345},
                                 .depth_m = 123.45,
                                 .altitude_m = 3.21,
                                 .heading_rad = -std::numbers::pi / 2,
                                 .speed_m_s = 1.24,
                                 .sigma_m = 1.21,
                                 .troubled_sensors = 0x8002};

TrackRun run_of(std::uint64_t first, int count) {
  TrackRun run{first, {}, 100};
  for (int k = 0; k < count; ++k) run.points.push_back({static_cast<TimeNs>(first) + k});
  return run;
}

}  // namespace

TEST_CASE("an acoustic status has the documented bytes") {
  // Made from the table in the docs with Python's struct and zlib.
  const std::array<std::uint8_t, 32> expected = {
      0x52, 0x01, 0x07, 0xC8, 0x2F, 0x70, 0x11, 0x01, 0x59, 0xB3, 0x94, 0x13, 0x27, 0x05, 0x34, 0xEB,
      0xD9, 0xB6, 0x01, 0x41, 0x01, 0x00, 0xC0, 0x3E, 0x0D, 0x00, 0x02, 0x80, 0x64, 0x83, 0x97, 0x31};
  CHECK(encode(kSomeStatus) == expected);
  const std::vector<AcousticStatus> decoded = AcousticDecoder().feed(expected);
  REQUIRE(decoded.size() == 1);
  CHECK(encode(decoded[0]) == expected);
  CHECK(decoded[0].sigma_m == 1.3);
  CHECK(decoded[0].heading_rad == doctest::Approx(1.5 * std::numbers::pi));
}

TEST_CASE("an acoustic status holds what is out of range at its limits") {
  const AcousticStatus wild{
      .north_m = -1e12, .east_m = 12.34, .depth_m = -0.5, .speed_m_s = 99, .sigma_m = NAN};
  const AcousticStatus decoded = AcousticDecoder().feed(encode(wild)).at(0);
  CHECK(decoded.north_m == -21474836.47);
  CHECK(decoded.east_m == 12.34);
  CHECK(decoded.depth_m == -0.5);
  CHECK(decoded.speed_m_s == 5.1);
  CHECK(decoded.sigma_m == 6553.5);
  CHECK(!decoded.altitude_m);
  CHECK(!decoded.geodetic);
}

TEST_CASE("the acoustic decoder passes over any flipped bit and finds the next status") {
  const auto sound = encode(kSomeStatus);
  AcousticDecoder decoder;
  for (std::size_t bit = 0; bit < 8 * sound.size(); ++bit) {
    auto broken = sound;
    broken.at(bit / 8) ^= 1U << (bit % 8);
    CHECK(decoder.feed(broken).empty());
    CHECK(decoder.feed(Bytes(sound).first(bit / 8)).empty());
    CHECK(decoder.feed(Bytes(sound).subspan(bit / 8)).size() == 1);
  }
  CHECK(decoder.skipped_bytes() == 8 * sound.size() * sound.size());
}

TEST_CASE("each report reads back as it was and none that is cut short is taken") {
  const PoseReport pose{
      -5,    3,  true, {1e5 + 1e-6, -2, 3},  {0.1F, 0.2F, 0.3F}, {4, 5, 6}, {7, 8, 9}, -0.5F,
      0.01F, 77, 2.5F, LatLon{-33.5, 151.25}};
  const TrackRun track{
      9, {{kMaxTimeNs, {1.004, -2.006, 3}, 0.5F, 2.5F, true}, {-kMaxTimeNs, {-1e5, 0, 0}}}, 12};
  for (const Report::Body& body : std::vector<Report::Body>{
           Greeting{{"a <b>", 1ULL << 52, true}, 4}, pose, track, MapRun{3, {{1, -2, 3.5F}}, 4},
           ThumbnailPiece{true, false, {1, 2, 3}}, Acknowledgement{8, Outcome::refused, "no"}}) {
    const Buffer packed = pack(Report{123'456, body});
    CHECK(pack(unpack_report(packed)) == packed);
    for (std::size_t size = 0; size < packed.size(); ++size)
      CHECK_THROWS_AS(unpack_report(Bytes(packed).first(size)), Malformed);
  }
  const auto pose_back = std::get<PoseReport>(unpack_report(pack(Report{0, pose})).body);
  CHECK(pose_back.position_m == pose.position_m);
  CHECK(pose_back.sigma_m == pose.sigma_m);
  CHECK(pose_back.altitude_m == pose.altitude_m);
  const auto track_back = std::get<TrackRun>(unpack_report(pack(Report{0, track})).body);
  CHECK(track_back.points.at(0).position_m == Triple{1, -2.01, 3});
  CHECK(track_back.points.at(1).time_ns == -kMaxTimeNs);
}

TEST_CASE("another version is named and an unknown kind of report is passed over") {
  CHECK_THROWS_WITH(unpack_report(Buffer{2, 0, 0}), doctest::Contains("version 2"));
  CHECK_THROWS_AS(unpack_request(Buffer{2}), OtherVersion);
  CHECK(std::holds_alternative<Heartbeat>(unpack_report(Buffer{kProtocolVersion, 0, 99, 1, 2}).body));
  CHECK_THROWS_AS(unpack_health(pack_health(Buffer(100, 0xFF), {}), {}), Malformed);
}

TEST_CASE("a station takes each point once although a new session repeats some") {
  Reception reception;
  const auto take = [&](const Report::Body& body) { return reception.take(pack(Report{0, body})); };
  CHECK_THROWS_AS(take(run_of(0, 1)), Malformed);
  CHECK(take(Greeting{{"v", 5}, 1}));
  CHECK(take(run_of(0, 10)));
  CHECK(!take(Greeting{{"v", 5}, 2}));
  CHECK(!take(run_of(4, 3)));
  const auto rest = std::get<TrackRun>(take(run_of(7, 5)).value_or(Hello()));
  CHECK(rest.first == 10);
  CHECK(rest.points.at(0).time_ns == 10);
  CHECK(reception.receipt().next_track_point == 12);
  CHECK(reception.receipt().received == 3);
}

TEST_CASE("the ledger lets a command through once and only while it is fresh") {
  constexpr TimeNs kSecond = 1'000'000'000;
  Ledger ledger({"v", 5, true});
  const auto refusal = [&ledger](const Order& order, TimeNs now_ns) {
    const Ledger::Ruling ruling = ledger.enter(order, now_ns);
    CHECK(!ruling.is_new);
    return ruling.answer ? ruling.answer->reason : "no answer";
  };
  const Order order{.station = 1, .id = 1, .run = 5, .clock_ms = 1000};
  CHECK(ledger.enter(order, 2 * kSecond).is_new);
  CHECK(refusal(order, 3 * kSecond) == "no answer");
  CHECK(ledger.settle({1, 1}, "").outcome == Outcome::applied);
  CHECK(refusal(order, 20 * kSecond).empty());
  CHECK(refusal(order, 60 * kSecond) == "it was too long on its way");
  CHECK(ledger.enter({2, 1, 5, 60'000}, 61 * kSecond).is_new);
  CHECK(refusal({2, 2, 5, 50'000}, 61 * kSecond) == "it was too long on its way");
  CHECK(refusal({2, 3, 6, 60'000}, 61 * kSecond) == "the vehicle has restarted since it was given");
}

}  // namespace reckon::telemetry
