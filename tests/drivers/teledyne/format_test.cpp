// Bytes laid out from the manuals' tables, without the emulator.
#include <numeric>

#include "rig.hpp"

namespace reckon::test {
namespace {

using Block = std::vector<std::uint8_t>;
constexpr int kNone = -32768;

template <class Number>
void write_at(Block& block, std::size_t offset, const std::vector<int>& values) {
  for (const int value : values)
    store(block, std::exchange(offset, offset + sizeof(Number)), static_cast<Number>(value));
}

Block block_of(int id, std::size_t size) {
  Block block(size);
  write_at<std::uint16_t>(block, 0, {id});
  return block;
}

Block with_checksum(Block frame) {
  write_at<std::uint16_t>(frame, 2, {static_cast<int>(frame.size())});
  const int sum = std::accumulate(frame.begin(), frame.end(), 0);
  frame.insert(frame.end(), {static_cast<std::uint8_t>(sum), static_cast<std::uint8_t>(sum >> 8)});
  return frame;
}

/// A convex 30° head that looks down, in instrument coordinates, at 1500 m/s.
struct Pd0 {
  explicit Pd0(const std::vector<int>& bottom_mm_s, int ex = 0x0A) {
    write_at<std::uint8_t>(fixed, 4, {0x4B, 0x42});
    write_at<std::uint8_t>(fixed, 25, {ex, 0, 0, 0, 0, 0x7D});
    write_at<std::uint8_t>(variable, 4, {24, 2, 29, 12, 0, 0, 0});
    write_at<std::uint16_t>(variable, 14, {1500});
    write_at<std::uint16_t>(bottom, 16, {1000, 1200, 900, 1100});
    write_at<std::int16_t>(bottom, 24, bottom_mm_s);
    write_at<std::int16_t>(bottom, 50, {500, 500, 0, 0});  // Through the water.
  }
  [[nodiscard]] Block bytes() const {
    std::vector<Block> blocks = {fixed, variable, block_of(0x1234, 9), bottom};
    blocks.insert(blocks.end(), others.begin(), others.end());
    Block frame = block_of(0x7F7F, 6 + 2 * blocks.size());
    frame[5] = static_cast<std::uint8_t>(blocks.size());
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      write_at<std::uint16_t>(frame, 6 + 2 * k, {static_cast<int>(frame.size())});
      frame.insert(frame.end(), blocks[k].begin(), blocks[k].end());
    }
    return with_checksum(frame);
  }

  Block fixed = block_of(0x0000, 59);
  Block variable = block_of(0x0080, 77);
  Block bottom = block_of(0x0600, 81);
  std::vector<Block> others;
};

DvlSample solved(const Block& bytes, const std::string& keys = "") {
  Listener listener(keys);
  listener.hear(bytes);
  REQUIRE(listener.velocities().size() == 1);
  return listener.velocities()[0];
}

double miss(const Pd0& pd0, const Triple& expected_m_s, const std::string& keys = "") {
  const DvlSample sample = solved(pd0.bytes(), keys);
  return sample.valid ? distance(sample.velocity_m_s, expected_m_s) : 99;
}

TEST_CASE("PD0 gives the motion of the bottom on the unit's axes") {
  CHECK(miss(Pd0({-200, -1000, 50, 0}), {1, 0.2, 0.05}) < 1e-9);
  CHECK(solved(Pd0({0, 0, 0, 0}).bytes()).altitude_m == doctest::Approx(10.5));

  // Moving toward beam 3 brings its patch of bottom closer. Moving down brings all four closer.
  CHECK(miss(Pd0({0, 0, 500, -500}, 0x02), {1, 0, 0}) < 1e-9);
  CHECK(miss(Pd0({-500, 500, 0, 0}, 0x02), {0, 1, 0}) < 1e-9);
  CHECK(miss(Pd0({866, 866, 866, 866}, 0x02), {0, 0, 1}) < 1e-3);
  Pd0 concave({0, 0, 342, -342}, 0x02);
  write_at<std::uint8_t>(concave.fixed, 4, {0x43, 0x41});
  CHECK(miss(concave, {-1, 0, 0}) < 1e-3);
}

TEST_CASE("ship and earth coordinates are undone") {
  Pd0 ship({0, -1414, 0, 0}, 0x12);
  write_at<std::int16_t>(ship.fixed, 26, {4500});
  CHECK(miss(ship, {1, -1, 0}) < 1e-3);

  // Due east and level, with beam 3 to the east and raised by 30°.
  Pd0 earth({-1000, 0, 0, 0}, 0x1E);
  write_at<std::int16_t>(earth.variable, 18, {9000, 3000, 0});
  CHECK(miss(earth, {0.866, 0, 0.5}) < 1e-3);

  // To starboard and up, for a unit that lies on its back.
  CHECK(miss(Pd0({-1000, 0, -500, 0}, 0x12), {0, -1, 0.5}, "looking: up") < 1e-9);
}

TEST_CASE("three beams are enough and a large error velocity is not") {
  for (std::size_t lost = 0; lost < 4; ++lost) {
    std::vector<int> beams = {-13, 187, 587, -413};
    beams[lost] = kNone;
    CHECK(miss(Pd0(beams, 0x02), {1, 0.2, 0.1}) < 1e-3);
    CHECK(!solved(Pd0(beams, 0x02).bytes(), "three_beams: false").valid);
    beams[(lost + 1) % 4] = kNone;
    CHECK(!solved(Pd0(beams, 0x02).bytes()).valid);
  }
  CHECK(solved(Pd0({1, 2, 3, kNone}).bytes()).valid);
  CHECK(!solved(Pd0({1, 2, 3, 60}).bytes(), "max_error_velocity_m_s: 0.05").valid);
  CHECK(solved(Pd0({1400, 0, 0, 0}, 0x02).bytes()).valid);
  CHECK(!solved(Pd0({1430, 0, 0, 0}, 0x02).bytes()).valid);

  Pd0 slope({1, 2, 3, kNone});
  write_at<std::uint16_t>(slope.bottom, 16, {1000, 1200, 300, 0});
  CHECK(solved(slope.bytes()).altitude_m == doctest::Approx(11));
}

TEST_CASE("water track never stands in for a lost bottom") {
  Pd0 pd0({kNone, kNone, kNone, kNone});
  CHECK(!solved(pd0.bytes()).valid);
  Block& fine = pd0.others.emplace_back(block_of(0x5803, 70));
  write_at<std::int32_t>(fine, 2, {-3276801, -3276801, -3276801, -3276801});
  write_at<std::int32_t>(fine, 34, {50000, 50000, 0, 0});
  CHECK(!solved(pd0.bytes()).valid);
  pd0.bottom = block_of(0x0700, 10);
  CHECK(!solved(pd0.bytes()).valid);
}

TEST_CASE("the optional blocks add digits and the age of the echo") {
  Pd0 pd0({-200, -1000, 50, 0});
  pd0.others = {block_of(0x5803, 70), block_of(0x5804, 23), block_of(0x2013, 85)};
  write_at<std::int32_t>(pd0.others[0], 2, {20012, 100034, -5045, 0});
  write_at<std::int32_t>(pd0.others[1], 2, {104321, 0, 99999});
  write_at<std::uint32_t>(pd0.others[2], 53, {80000, 0, 82000, 84000});
  CHECK(miss(pd0, {1.00034, 0.20012, 0.05045}) < 1e-9);
  CHECK(solved(pd0.bytes()).altitude_m == doctest::Approx(10.4321));

  Listener listener("delay_s: 0.3");
  listener.link.rate = 9600;
  listener.hear(pd0.bytes());
  const double age_s = to_seconds(listener.now_ns - listener.sink.measurements.at(0).time_ns);
  CHECK(std::abs(age_s - 0.082 - static_cast<double>(pd0.bytes().size()) / 960) < 1e-6);

  write_at<std::int32_t>(pd0.others[0], 2, {-20012, -100034, 5045, 0});
  CHECK(miss(pd0, {1, 0.2, 0.05}) < 1e-9);
}

TEST_CASE("the speed of sound scales a piston wholly and an array along its axis") {
  const Pd0 pd0({-1000, -1000, 1000, 0});
  CHECK(miss(pd0, {0.96, 0.96, 0.96}, "sound_speed_m_s: 1440, transducer: piston") < 1e-9);
  CHECK(solved(pd0.bytes(), "sound_speed_m_s: 1440, transducer: piston").altitude_m ==
        doctest::Approx(10.08));
  CHECK(miss(pd0, {1, 1, 0.9477}, "sound_speed_m_s: 1440, transducer: phased_array") < 1e-4);
  Pd0 unknown = pd0;
  write_at<std::uint16_t>(unknown.variable, 14, {0});
  CHECK(!solved(unknown.bytes(), "sound_speed_m_s: 1440, transducer: piston").valid);
}

TEST_CASE("the unit's clock takes a stall of the link out of the stamps") {
  Listener listener("delay_s: 0.1");
  const TimeNs start_ns = listener.now_ns;
  for (int k = 0; k < 100; ++k) {
    Pd0 pd0({0, 0, 0, 0});
    write_at<std::uint8_t>(pd0.variable, 7,
                           {k < 50 ? 23 : 0, k < 50 ? 59 : 0, (50 + k / 5) % 60, k % 5 * 20});
    listener.now_ns = start_ns + to_ns(0.2 * k + (k % 7 == 3 ? 0.15 : 0));
    listener.hear(pd0.bytes());
    const double error_s = to_seconds(listener.sink.measurements.back().time_ns - start_ns) - 0.2 * k + 0.1;
    CHECK(std::abs(error_s) < (k % 7 == 3 ? 0.0101 : 1e-6));
  }
}

TEST_CASE("damage costs only the damaged ensemble and a leak is told") {
  Pd0 pd0({0, -1000, 0, 0});
  pd0.variable[66] = 0x04;
  const Block good = pd0.bytes();
  for (std::size_t place = 0; place < good.size(); ++place) {
    Block bad = good;
    bad[place] ^= 0x01U;
    Listener listener;
    for (const Block& frame : {good, bad, good, good, Block(good.begin(), good.begin() + place), good, good})
      listener.hear(frame);
    CHECK(listener.velocities().size() == 5);
    CHECK(listener.protocol->status().bad_frames >= 1);
    CHECK(listener.protocol->status().problem.view() == "the unit reports a leak");
  }
}

TEST_CASE("PD4 and PD5 give the motion of the instrument") {
  Block pd4 = block_of(0x007D, 45);
  pd4[4] = 0x53;
  write_at<std::int16_t>(pd4, 5, {200, 1000, -50, 0, 500, 500, 700, 700});
  const DvlSample sample = solved(with_checksum(pd4));
  CHECK(distance(sample.velocity_m_s, {1, 0.2, 0.05}) < 1e-9);
  CHECK(sample.altitude_m == doctest::Approx(6));
  pd4[4] = 0xF3;
  CHECK(!solved(with_checksum(pd4)).valid);

  Block pd5 = pd4;
  pd5.resize(86);
  pd5[1] = 1;
  write_at<std::int16_t>(pd5, 5, {1000, 0, 0, 0});
  write_at<std::int16_t>(pd5, 46, {123, 3000, 0, 9000});
  Listener listener;
  listener.hear(with_checksum(pd5));
  CHECK(distance(listener.velocities().at(0).velocity_m_s, {0.866, 0, 0.5}) < 1e-3);
  CHECK(distance(samples_in<AttitudeSample>(listener.sink.measurements).at(0).rpy_rad,
                 {0, 30 * kDegree, 90 * kDegree}) < 1e-9);
  CHECK(samples_in<DepthSample>(listener.sink.measurements).at(0).depth_m == doctest::Approx(12.3));
}

TEST_CASE("PD6 is read strictly since it has no checksum") {
  const std::string text =
      ":SA, -2.50, +1.25, 80.00\r\n:TS,24022912000050,35.0,+11.0,  17.5,1495.0,  0\r\n"
      ":WI,  +900,  +900,    +0,    +0,A\r\n:BI,  +300, +1200,   -40,    +5,A\r\n"
      ":BS, +1061,  +636,   -40,A\r\n:BD,  +1.00,  +2.00,  +0.10,   7.25,  "
      "0.20\r\n:HM,G,G,0C8E,0B2E,*33.214\r\n";
  Listener listener;
  in_pieces(bytes_of(text + text), 5, 1, [&listener](Bytes piece) { listener.hear(piece); });
  REQUIRE(listener.velocities().size() == 2);
  CHECK(distance(listener.velocities()[1].velocity_m_s, {1.2, 0.3, 0.04}) < 1e-9);
  CHECK(listener.velocities()[1].altitude_m == 7.25);
  CHECK(distance(samples_in<AttitudeSample>(listener.sink.measurements).at(0).rpy_rad,
                 {1.25 * kDegree, -2.5 * kDegree, 80 * kDegree}) < 1e-9);
  CHECK(samples_in<DepthSample>(listener.sink.measurements).at(0).depth_m == 17.5);
  CHECK(listener.protocol->status().bad_frames == 0);

  listener.hear(bytes_of(replaced(text, "+5,A", "+5,V")));
  CHECK(!listener.velocities().at(2).valid);
  for (const char* garbled : {"+7200", "+12x0", "nan", "+1200,0", "+12\x01"}) {
    Listener other;
    other.hear(bytes_of(replaced(text, "+1200", garbled) + text));
    CHECK(other.velocities().size() == 1);
    CHECK(other.protocol->status().bad_frames >= 1);
  }
}

}  // namespace
}  // namespace reckon::test
