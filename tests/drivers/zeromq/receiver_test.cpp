#include "drivers/zeromq/receiver.hpp"

#include <doctest/doctest.h>

#include "common/sample_table.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::zeromq {
namespace {

constexpr TimeNs kSecond = 1'000'000'000;
constexpr TimeNs kStart = 1000 * kSecond;
using Clock = msg::InputClock;

struct Inbox {
  explicit Inbox(const std::vector<SensorType>& types = {SensorType::depth}, const std::string& keys = "{}",
                 double rate_hz = 0)
      : receiver(test::setup_of(keys, types, rate_hz)) {
    receiver.begin(kStart);
  }
  void depth(const Stamp& stamp, TimeNs now_ns = kStart, std::string_view name = "sensor0") {
    receiver.receive(encode(name, stamp, DepthSample{3}), now_ns, sink);
  }
  std::string problem(TimeNs now_ns = kStart) { return std::string(receiver.status(now_ns).problem.view()); }

  Receiver receiver;
  test::KeepingSink sink;
};

template <class MakeSample>
std::vector<std::uint8_t> built(std::uint16_t version, msg::InputSample kind, const MakeSample& make_sample) {
  flatbuffers::FlatBufferBuilder builder;
  const flatbuffers::Offset<void> sample = make_sample(builder);
  msg::FinishInputBuffer(builder,
                         msg::CreateInputDirect(builder, version, "sensor0", Clock::age, 0, 0, kind, sample));
  return {builder.GetBufferPointer(), builder.GetBufferPointer() + builder.GetSize()};
}

TEST_CASE("every type of sample comes back from an odd address") {
  for (int index = 0; index < static_cast<int>(SensorType::camera); ++index) {
    const auto type = static_cast<SensorType>(index);
    const Sample sample = from_row(type, {0.5, -2.5, 3.5, 1, 5.5, 6.5});
    Inbox inbox({SensorType::depth, type});
    auto message = encode("sensor1", {}, sample);
    message.insert(message.begin(), 0);
    inbox.receiver.receive(Bytes(message).subspan(1), kStart, inbox.sink);
    REQUIRE(inbox.sink.measurements.size() == 1);
    const Measurement& got = inbox.sink.measurements[0];
    CHECK(got.sensor == 1);
    CHECK(got.type() == type);
    for (std::size_t k = 0; k < column_names(type).size(); ++k)
      CHECK(to_row(got.sample)[k] == to_row(sample)[k]);
  }
}

TEST_CASE("a sighting keeps its own sigmas and a ping that makes no sense is refused") {
  Inbox inbox({SensorType::landmarks, SensorType::sidescan});
  inbox.receiver.receive(encode("sensor0", {}, LandmarkSample{5, 0, 0, -1, {0.5, NAN, 0.25}}), kStart,
                         inbox.sink);
  const Triple sigma = std::get<LandmarkSample>(inbox.sink.measurements.at(0).sample).sigma;
  CHECK((sigma[0] == 0.5 && std::isnan(sigma[1]) && sigma[2] == 0.25));

  for (const EchoLine& line : {EchoLine{}, EchoLine{0, {1}}, EchoLine{NAN, {1}}, EchoLine{30, {1}, -1},
                               EchoLine{30, std::vector<std::uint16_t>(kMaxEchoSamples + 1)}}) {
    inbox.receiver.receive(encode_ping("sensor1", {}, {line}), kStart, inbox.sink);
  }
  CHECK(inbox.sink.lost == 5);
  CHECK(inbox.sink.pings.empty());
  test::check_contains(inbox.problem(), "a ping for 'sensor1'");
}

TEST_CASE("a scan's landmarks share one time and fields left out are unknown") {
  Inbox sonar({SensorType::landmarks});
  const auto scan = built(1, msg::InputSample::InputLandmarks, [](auto& builder) {
    const std::vector rows = {msg::CreateInputLandmark(builder, 4, 0.1, 0.2),
                              msg::CreateInputLandmark(builder, 5, 0, 0, 7)};
    return msg::CreateInputLandmarksDirect(builder, &rows).Union();
  });
  sonar.receiver.receive(scan, kStart, sonar.sink);
  for (const TimeNs late_ns : {1000, 2000})
    sonar.receiver.receive(encode("sensor0", {Clock::sender, 5}, LandmarkSample{}), kStart + late_ns,
                           sonar.sink);
  const auto& rows = sonar.sink.measurements;
  REQUIRE(rows.size() == 4);
  CHECK(std::get<LandmarkSample>(rows[0].sample).id == -1);
  CHECK(std::get<LandmarkSample>(rows[1].sample).id == 7);
  CHECK(rows[0].time_ns == rows[1].time_ns);
  CHECK(rows[2].time_ns == rows[3].time_ns);

  Inbox dvl({SensorType::dvl});
  const msg::InputVector velocity(1, 0, 0);
  const auto bare = [&](auto& builder) { return msg::CreateInputDvl(builder, &velocity, true).Union(); };
  dvl.receiver.receive(built(1, msg::InputSample::InputDvl, bare), kStart, dvl.sink);
  CHECK(std::isnan(std::get<DvlSample>(dvl.sink.measurements.at(0).sample).altitude_m));
}

TEST_CASE("each clock gives the time of measurement") {
  Inbox inbox({SensorType::depth}, "{delay_s: 1e-6}");
  inbox.depth({Clock::host, kStart - 7});
  inbox.depth({Clock::age, 0, 300});
  inbox.depth({Clock::sender, 42, 500});
  CHECK(inbox.sink.measurements.at(0).time_ns == kStart - 7);
  CHECK(inbox.sink.measurements.at(1).time_ns == kStart - 1300);
  CHECK(inbox.sink.measurements.at(2).time_ns == kStart - 1500);
}

TEST_CASE("two senders' clocks are mapped apart through jitter and drift") {
  Inbox inbox({SensorType::depth, SensorType::depth});
  std::minstd_rand random(3);
  TimeNs worst_ns = 0;
  for (TimeNs elapsed_ns = 0; elapsed_ns < 60 * kSecond; elapsed_ns += kSecond / 50) {
    for (const TimeNs sender_ns : {elapsed_ns + elapsed_ns / 10'000, 1'700'000'000 * kSecond + elapsed_ns}) {
      const TimeNs arrival_ns = kStart + elapsed_ns + static_cast<TimeNs>(random() % 5'000'000);
      inbox.depth({Clock::sender, sender_ns}, arrival_ns, sender_ns < kStart ? "sensor0" : "sensor1");
      if (elapsed_ns > 30 * kSecond)
        worst_ns = std::max(worst_ns, std::abs(inbox.sink.measurements.back().time_ns - kStart - elapsed_ns));
    }
  }
  CHECK(worst_ns < 500'000);
}

TEST_CASE("wrong messages are counted and explained") {
  const auto refused = [](const std::vector<std::uint8_t>& message, const std::string& cause,
                          std::size_t lost) {
    Inbox inbox;
    inbox.receiver.receive(message, kStart, inbox.sink);
    CHECK(inbox.sink.measurements.empty());
    CHECK(inbox.sink.lost == lost);
    CHECK(inbox.receiver.status(kStart).bad_frames == 1);
    test::check_contains(inbox.problem(), cause);
  };
  const auto stamped = [](const Stamp& stamp) { return encode("sensor0", stamp, DepthSample{}); };
  refused(encode("dept\x1b", {}, DepthSample{}), "no sensor named 'dept?'", 0);
  refused(encode("sensor0", {}, GyroSample{}), "'sensor0' is of type gyro, not depth", 1);
  refused(encode("sensor0", {}, DepthSample{INFINITY}), "infinite", 1);
  refused(stamped({Clock::host, kStart + 3600 * kSecond}), "future", 1);
  refused(stamped({Clock::host, kStart - 6 * kSecond}), "older", 1);
  refused(stamped({Clock::host, INT64_MIN}), "older", 1);
  refused(stamped({Clock::age, 0, INT64_MIN}), "out of range", 1);
  refused(stamped({Clock::sender, INT64_MAX}), "out of range", 1);
  refused(stamped({static_cast<Clock>(9)}), "unknown clock", 1);
  const auto depth = [](auto& builder) { return msg::CreateInputDepth(builder, 1).Union(); };
  refused(built(2, msg::InputSample::InputDepth, depth), "schema_version", 0);
  refused(built(1, static_cast<msg::InputSample>(99), depth), "of type unknown", 1);
  refused(built(1, msg::InputSample::InputDepth, [](auto&) { return flatbuffers::Offset<void>(); }),
          "unknown", 1);
  refused(std::vector<std::uint8_t>(kMaxInputBytes + 1), "longer", 0);
  const auto whole = stamped({});
  for (std::size_t size = 0; size + 8 < whole.size(); ++size)
    refused({whole.data(), whole.data() + size}, "no whole FlatBuffer", 0);
}

TEST_CASE("silence is reported for each sensor and for the device") {
  Inbox inbox({SensorType::depth, SensorType::depth});
  CHECK(inbox.problem().empty());
  inbox.depth({}, kStart, "other");
  inbox.depth({}, kStart + 6 * kSecond);
  CHECK(inbox.problem(kStart + 6 * kSecond) == "nothing comes for 'sensor1'");
  CHECK(inbox.receiver.status(kStart + 7 * kSecond).state == DeviceState::streaming);
  CHECK(inbox.problem(kStart + 9 * kSecond) == "nothing comes for 'sensor0', 'sensor1'");
  CHECK(inbox.receiver.status(kStart + 9 * kSecond).state == DeviceState::starting);
  CHECK(inbox.receiver.status(kStart + 9 * kSecond).interruptions == 1);

  Inbox slow({SensorType::depth}, "{}", 0.2);
  slow.depth({});
  CHECK(slow.receiver.status(kStart + 14 * kSecond).state == DeviceState::streaming);
}

}  // namespace
}  // namespace reckon::zeromq
