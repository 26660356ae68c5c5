#include <fmt/format.h>

#include <map>
#include <numeric>

#include "support/bench.hpp"
#include "support/mavlink.hpp"

namespace reckon::mavlink {
namespace {

using ByteList = std::vector<std::uint8_t>;

ByteList frames_of(const std::vector<Message>& messages) {
  Framer framer(1, kOdometryComponent);
  ByteList bytes;
  for (const Message& message : messages) std::ranges::copy(framer.frame(message), std::back_inserter(bytes));
  return bytes;
}

Covariance counting_from(float first) {
  Covariance values{};
  std::iota(values.begin(), values.end(), first);
  return values;
}

Covariance diagonal(float linear, float angular) {
  Covariance values{};
  values[0] = values[6] = values[11] = linear;
  values[15] = values[18] = values[20] = angular;
  return values;
}

/// `start` is a frame without its checksum.
ByteList with_checksum(ByteList start, std::uint8_t extra) {
  const std::uint16_t sum = checksum(std::array{extra}, checksum(Bytes(start).subspan(1)));
  start.push_back(sum & 0xFF);
  start.push_back(sum >> 8);
  return start;
}

test::fs::path capture(const std::string& name) {
  return test::shared_folder() / "data/captures/mavlink" / name;
}

std::vector<std::string> rows_of(const std::string& name) {
  std::vector<std::string> rows = test::lines_of(test::read_file(capture(name)));
  rows.erase(rows.begin());
  return rows;
}

/// The real log's frames, cut by their lengths alone, each with the time that stands before it.
std::vector<std::pair<TimeNs, Bytes>> logged_frames(const std::string& log) {
  std::vector<std::pair<TimeNs, Bytes>> frames;
  for (Bytes rest = bytes_of(log); !rest.empty(); rest = rest.subspan(8 + frames.back().second.size()))
    frames.emplace_back(1000 * load<TimeNs, std::endian::big>(rest, 0), rest.subspan(8, 12 + rest[9]));
  return frames;
}

}  // namespace

TEST_CASE("node-mavlink decodes each message that we send field for field") {
  const auto list = [](float first) { return fmt::format("{}", fmt::join(counting_from(first), ",")); };
  const std::vector<std::pair<Message, std::string>> cases = {
      {Heartbeat{},
       "HEARTBEAT 1/197 #0 custom_mode=0 type=18 autopilot=8 base_mode=0 system_status=4 mavlink_version=3"},
      {Timesync{-5'000'000'001, 6'000'000'002, 7, 8},
       "TIMESYNC 1/197 #1 tc1=-5000000001 ts1=6000000002 target_system=7 target_component=8"},
      {Odometry{5'000'000'001,
                {1, -2, 3},
                {4, 5, 6, 7},
                {8, 9, 10},
                {11, 12, 13.5},
                counting_from(100),
                counting_from(200),
                Odometry::local_frd,
                Odometry::body_frd,
                250,
                3,
                -1},
       "ODOMETRY 1/197 #2 time_usec=5000000001 x=1 y=-2 z=3 q=4,5,6,7 vx=8 vy=9 vz=10 rollspeed=11 "
       "pitchspeed=12 "
       "yawspeed=13.5 pose_covariance=" +
           list(100) + " velocity_covariance=" + list(200) +
           " frame_id=20 child_frame_id=12 reset_counter=250 estimator_type=3 quality=-1"},
      {VisionPositionDelta{5'000'000'001, 100'000, {1, 2, 3}, {4, -5, 6}, 87.5},
       "VISION_POSITION_DELTA 1/197 #3 time_usec=5000000001 time_delta_usec=100000 angle_delta=1,2,3 "
       "position_delta=4,-5,6 confidence=87.5"},
      {VisionPositionEstimate{9, {1, 2, 3}, {4, 5, 6}, counting_from(30), 7},
       "VISION_POSITION_ESTIMATE 1/197 #4 usec=9 x=1 y=2 z=3 roll=4 pitch=5 yaw=6 covariance=" + list(30) +
           " reset_counter=7"},
      {SetGpsGlobalOrigin{{634'400'000, -1'246'305'732, 50}, 2},
       "SET_GPS_GLOBAL_ORIGIN 1/197 #5 latitude=634400000 longitude=-1246305732 altitude=50 target_system=2 "
       "time_usec=0"},
      {CommandLong{{27, 20000, 3, 4, 5, 6, 7}, CommandLong::kSetMessageInterval, 8, 9, 10},
       "COMMAND_LONG 1/197 #6 param1=27 param2=20000 param3=3 param4=4 param5=5 param6=6 param7=7 "
       "command=511 "
       "target_system=8 target_component=9 confirmation=10"},
      // The rest are the emulator's, and so those that the driver reads.
      {RawImu{1, {2, 3, -4}, {5, 6, 7}, {8, 9, 10}, 11},
       "RAW_IMU 1/197 #7 time_usec=1 xacc=2 yacc=3 zacc=-4 xgyro=5 ygyro=6 zgyro=7 xmag=8 ymag=9 zmag=10 "
       "id=11 temperature=0"},
      {HighresImu{1, {2, 3, 4}, {5, 6, 7}},
       "HIGHRES_IMU 1/197 #8 time_usec=1 xacc=2 yacc=3 zacc=4 xgyro=5 ygyro=6 zgyro=7 xmag=0 ymag=0 zmag=0 "
       "abs_pressure=0 diff_pressure=0 pressure_alt=0 temperature=0 fields_updated=0 id=0"},
      {Attitude{1, {2, 3, 4}, {5, 6, 7}},
       "ATTITUDE 1/197 #9 time_boot_ms=1 roll=2 pitch=3 yaw=4 rollspeed=5 pitchspeed=6 yawspeed=7"},
      {ScaledPressure{MessageId::scaled_pressure3, 1, 2, 3, -4},
       "SCALED_PRESSURE3 1/197 #10 time_boot_ms=1 press_abs=2 press_diff=3 temperature=-4 "
       "temperature_press_diff=0"},
      {GpsGlobalOrigin{}, "GPS_GLOBAL_ORIGIN 1/197 #11 latitude=0 longitude=0 altitude=0 time_usec=0"},
      {CommandAck{511, CommandAck::denied},
       "COMMAND_ACK 1/197 #12 command=511 result=2 progress=0 result_param2=0 target_system=0 "
       "target_component=0"}};
  REQUIRE(cases.size() == std::variant_size_v<Message>);
  std::vector<Message> messages(cases.size());
  std::ranges::transform(cases, messages.begin(), [](const auto& one) { return one.first; });
  const ByteList bytes = frames_of(messages);
  const std::vector<std::string> lines = test::read_by_node_mavlink(bytes);
  REQUIRE(lines.size() == cases.size());
  for (std::size_t k = 0; k < cases.size(); ++k) CHECK(lines[k] == cases[k].second);

  std::vector<Message> read_back;
  for (const Packet& packet : test::packets_in(bytes))
    read_back.push_back(decode(packet.payload).value_or(Message()));
  CHECK(frames_of(read_back) == bytes);
}

TEST_CASE("frames match the reference library's vectors byte for byte") {
  if (!test::has_shared_data()) return;
  const std::vector<Message> messages = {
      VisionPositionDelta{1'000'000, 100'000, {0, 0, 0.01F}, {0.1F, -0.02F, 0.005F}, 90},
      VisionPositionEstimate{1'000'000, {1, 2, 3}, {0.1F, -0.2F, 0.3F}, diagonal(0.04F, 0.01F), 1},
      Odometry{1'000'000,
               {1, 2, 3},
               {1, 0, 0, 0},
               {0.5, 0, 0.25},
               {0, 0, 0.125},
               diagonal(0.04F, 0.01F),
               diagonal(0.0025F, 0),
               20,
               12,
               1,
               3,
               80}};
  const std::vector<std::string> rows = rows_of("encode_vectors.csv");
  REQUIRE(rows.size() == messages.size());
  for (std::size_t k = 0; k < rows.size(); ++k)
    CHECK(fmt::format("{:02x}", fmt::join(frames_of({messages[k]}), "")) ==
          rows[k].substr(rows[k].rfind(',') + 1));
}

TEST_CASE("version 1 and signed and foreign and longer frames are read and an unknown flag is not") {
  CHECK(checksum(bytes_of("123456789")) == 0x6F91);
  ByteList stream = with_checksum({0xFE, 3, 9, 2, 1, 77, 0xFF, 1, 4}, 143);
  const auto add = [&stream](const ByteList& more) { std::ranges::copy(more, std::back_inserter(stream)); };
  add(with_checksum({0xFD, 1, 1, 0, 10, 3, 1, 77, 0, 0, 5}, 143));
  add(ByteList(13, 0xFD));  // Its signature.
  add(with_checksum({0xFD, 1, 0, 0, 11, 4, 1, 0x11, 0x22, 0x33, 6}, 99));
  add(with_checksum({0xFD, 1, 2, 0, 12, 5, 1, 77, 0, 0, 7}, 143));
  add(with_checksum({0xFD, 12, 0, 0x80, 13, 6, 1, 77, 0, 0, 8, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1}, 143));
  const std::vector<Packet> packets = test::packets_in(stream);
  REQUIRE(packets.size() == 4);
  CHECK(packets[0].sequence == 9);
  CHECK(packets[0].system == 2);
  CHECK(packets[1].system == 3);
  CHECK(packets[2].payload.id == static_cast<MessageId>(0x332211));
  const auto acks = test::messages_in<CommandAck>(stream);
  REQUIRE(acks.size() == 3);
  CHECK((acks[0].command == 511 && acks[0].result == 4));
  CHECK((acks[1].command == 5 && acks[1].result == 0));
  CHECK(acks[2].command == 8);
}

TEST_CASE("a changed or lost byte costs only its own frame however the stream is split") {
  std::vector<Message> messages;
  for (std::uint32_t k = 0; k < 12; ++k) messages.emplace_back(Attitude{k, {1, 2, 3}, {4, 5, 6}});
  const ByteList whole = frames_of(messages);
  const std::size_t frame_bytes = whole.size() / messages.size();
  for (std::size_t place = frame_bytes; place < 2 * frame_bytes; ++place) {
    for (const bool is_lost : {false, true}) {
      ByteList bytes = whole;
      bytes[place] ^= 0xC4;
      if (is_lost) bytes.erase(bytes.begin() + place);
      Parser parser;
      std::vector<int> numbers;
      test::in_pieces(bytes, 60, place, [&](Bytes piece) {
        while (const auto packet = parser.next(piece)) numbers.push_back(packet->sequence);
      });
      CHECK(numbers == std::vector{0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
      CHECK(parser.damaged() == 1);
    }
  }
}

TEST_CASE("the real ArduSub log parses to the reference library's counts and pressures") {
  if (!test::has_shared_data()) return;
  const std::string log = test::read_file(capture("ardusub-4.1.1.tlog"));
  ByteList stream;
  for (const auto& [time_ns, frame] : logged_frames(log))
    std::ranges::copy(frame, std::back_inserter(stream));
  Parser parser;
  std::map<int, int> counts;
  test::in_pieces(stream, 500, 1, [&](Bytes piece) {
    while (const auto packet = parser.next(piece)) ++counts[static_cast<int>(packet->payload.id)];
  });
  // The camera sent four frames with wrong checksums, which that library refuses too.
  CHECK(parser.damaged() == 4);
  std::map<int, int> expected;
  for (const std::string& row : rows_of("message_counts.csv"))
    expected[std::stoi(row)] = std::stoi(row.substr(row.find(',') + 1));
  CHECK(counts == expected);
  // With its times left in, as eight bytes of noise before each frame.
  CHECK(test::packets_in(bytes_of(log)).size() >= 35900);

  auto pressures = test::messages_in<ScaledPressure>(stream);
  std::erase_if(pressures, [](const ScaledPressure& one) { return one.id != MessageId::scaled_pressure2; });
  const std::vector<std::string> rows = rows_of("scaled_pressure2.expected.csv");
  REQUIRE(pressures.size() == rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const ScaledPressure& read = pressures[k];
    CHECK(rows[k].ends_with(
        fmt::format(",{},{:.9g},{}", read.time_ms, read.absolute_hpa, read.temperature_centi_c)));
  }
}

TEST_CASE("the driver makes of the real log a vehicle that floats with its gravity where its attitude says") {
  if (!test::has_shared_data()) return;
  const DeviceSetup setup = test::setup_of("{driver: mavlink, surface_pressure_pa: 101325}",
                                           {SensorType::imu, SensorType::ahrs, SensorType::depth}, 1);
  test::KeepingSink sink;
  test::KeepingLink link;
  const auto protocol = checked_driver(setup).make_protocol(setup, sink);
  const std::string log = test::read_file(capture("ardusub-4.1.1.tlog"));
  const auto frames = logged_frames(log);
  protocol->restart(frames[0].first, link);
  for (const auto& [time_ns, frame] : frames) protocol->receive(frame, time_ns, link);
  CHECK(protocol->status().identity.view() == "ArduSub");
  CHECK(test::messages_in<Timesync>(link.sent).size() == 27);
  CHECK(sink.lost == 0);

  std::array<int, 3> counts{};
  Triple force_sum{};
  Triple gravity_sum{};
  for (const Measurement& measurement : sink.measurements) {
    ++counts.at(measurement.sensor);
    if (const auto* depth = std::get_if<DepthSample>(&measurement.sample))
      CHECK(std::abs(depth->depth_m) < 0.5);
    for (std::size_t k = 0; k < 3; ++k) {
      if (const auto* imu = std::get_if<ImuSample>(&measurement.sample)) force_sum[k] += imu->force_m_s2[k];
      if (const auto* attitude = std::get_if<AttitudeSample>(&measurement.sample)) {
        const auto [roll, pitch, yaw] = attitude->rpy_rad;
        gravity_sum[k] += 9.81 * Triple{-std::sin(pitch), std::sin(roll) * std::cos(pitch),
                                        std::cos(roll) * std::cos(pitch)}[k];
      }
    }
  }
  MESSAGE(counts[0], " IMU samples, ", counts[1], " attitudes, ", counts[2], " depths");
  CHECK(counts[0] >= 525);
  CHECK(counts[1] >= 5200);
  CHECK(counts[2] >= 528);
  // In the log itself they differ by 0.29 m/s² along x, as from the accelerometer's bias or the board's trim.
  for (std::size_t k = 0; k < 3; ++k)
    CHECK(std::abs(force_sum[k] / counts[0] + gravity_sum[k] / counts[1]) < (k == 0 ? 0.35 : 0.1));
}

}  // namespace reckon::mavlink
