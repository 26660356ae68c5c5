#include "drivers/trigger/protocol.hpp"

#include <doctest/doctest.h>

#include "drivers/trigger/emulator.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

using Octets = std::vector<std::uint8_t>;

// Their checksums come from Python's binascii.crc_hqx.
const Octets kStartBytes = {0xA5, 0x5A, 0x01, 0x01, 0x08, 0x34, 0x12, 0x50,
                            0xC3, 0x00, 0x00, 0xE8, 0x03, 0x53, 0x50};
const Octets kReportBytes = {0xA5, 0x5A, 0x01, 0x82, 0x0E, 0x34, 0x12, 0x03, 0x00, 0x00, 0x00,
                             0xF0, 0x49, 0x02, 0x00, 0x50, 0xC3, 0x00, 0x00, 0x39, 0x6B};
const Octets kIdleOfVersion2 = {0xA5, 0x5A, 0x02, 0x81, 0x02, 0x01, 0x00, 0x52, 0xA3};

/// The protocol and its emulator, with what the board fired and what a camera was told.
struct BoardBench {
  explicit BoardBench(bool serial = true)
      : ring(setup.shared->get<trigger::PulseFeed>("device")->subscribe(0)), bench(setup, serial) {
    setup.shared->get<trigger::EmulatedWire>("device")->cameras.emplace_back(
        [this](std::uint32_t count, TimeNs time_ns) { fired_ns[count] = time_ns; });
  }
  std::vector<trigger::Pulse> run(double duration_s) {
    bench.run(duration_s);
    std::vector<trigger::Pulse> pulses;
    for (; ring.front() != nullptr; ring.pop()) pulses.push_back(*ring.front());
    return pulses;
  }

  DeviceSetup setup = setup_of("{driver: trigger, rate_hz: 20}", {});
  SpscRing<trigger::Pulse>& ring;
  Bench bench;
  std::map<std::uint32_t, TimeNs> fired_ns;
};

}  // namespace

TEST_CASE("messages are the documented bytes") {
  const bridge::Packet start = bridge::Start{0x1234, 50'000, 1000}.packet();
  CHECK(Octets(start.bytes, start.bytes + start.size) == kStartBytes);
  const bridge::Packet report = bridge::Report{0x1234, 3, 150'000, 50'000}.packet();
  CHECK(Octets(report.bytes, report.bytes + report.size) == kReportBytes);
}

TEST_CASE("the emulated board fires in step with a dive's images") {
  constexpr TimeNs kPeriodNs = 50'000'000;
  // Images that are there before the board starts, and images that it has to catch up with.
  for (const int first_image : {0, 60}) {
    BoardBench board;
    const TimeNs grid_ns = board.bench.now_ns + 17'000'000;
    for (int k = 0; k < 200; ++k) {
      if (k >= first_image)
        board.setup.shared->get<trigger::EmulatedWire>("device")->image_pulse_ns =
            grid_ns + (k - 1) * kPeriodNs;
      board.run(0.05);
    }
    const TimeNs fired_ns = (first_image == 0 ? *board.fired_ns.begin() : *board.fired_ns.rbegin()).second;
    CHECK((fired_ns - grid_ns + 1000) % kPeriodNs < 2000);
  }
}

TEST_CASE("any flipped bit or cut costs that frame and not those after it") {
  for (std::size_t bit = 0; bit < 9 * kReportBytes.size(); ++bit) {
    Octets bytes = kReportBytes;
    if (bit < 8 * bytes.size()) {
      bytes[bit / 8] ^= 1 << bit % 8;
    } else {
      bytes.resize(bit - 8 * bytes.size());
    }
    for (int k = 0; k < 2; ++k) bytes.insert(bytes.end(), kReportBytes.begin(), kReportBytes.end());
    bridge::Deframer deframer;
    std::vector<std::uint32_t> times_us;
    for (const std::uint8_t byte : bytes)
      deframer.push(byte,
                    [&](const bridge::Packet& p) { times_us.push_back(bridge::Report::from(p).time_us); });
    CHECK(times_us == std::vector<std::uint32_t>{150'000, 150'000});
  }
}

TEST_CASE("the host sends nothing to a bootloader or to firmware of another version") {
  trigger::BoardProtocol protocol(setup_of("{rate_hz: 20}", {}));
  KeepingLink link;
  protocol.restart(0, link);
  for (TimeNs now_ns = 0; now_ns < to_ns(2); now_ns += to_ns(0.05)) protocol.tick(now_ns, link);
  protocol.receive(kIdleOfVersion2, to_ns(2), link);
  CHECK(link.sent.empty());
  check_contains(std::string(protocol.status().problem.view()), "another version");
}

TEST_CASE("pulses come with their counts and times from a slow resonator") {
  for (const bool serial : {true, false}) {
    BoardBench board(serial);
    std::uint64_t expected = 1;
    for (int second = 0; second < 40; ++second) {
      for (const trigger::Pulse& pulse : board.run(1)) {
        REQUIRE(pulse.number == expected++);
        CHECK(std::abs(pulse.time_ns - board.fired_ns.at(pulse.number)) <
              (second < 25 ? 1'500'000 : 500'000));
      }
    }
    CHECK(expected > 750);
    CHECK(board.bench.openings == 1);
  }
}

TEST_CASE("pulses are back within 3 s of any silence or power cycle") {
  for (int phase = 0; phase < 60; ++phase) {
    BoardBench board(phase % 3 != 0);
    const auto before = board.run(phase % 5 == 0 ? 1.55 : 3);
    board.bench.cut = true;
    board.run(0.13 * phase);
    board.bench.cut = false;
    if (phase % 2 == 0) board.bench.power_cycle();
    const auto after = board.run(3);
    REQUIRE(after.size() > 10);
    CHECK((before.empty() || after.front().number > before.back().number));
    const auto count = static_cast<std::uint32_t>(after.back().number);
    CHECK(std::abs(after.back().time_ns - board.fired_ns.at(count)) < 2'000'000);
  }
}

TEST_CASE("a restart of the board is named with its cause") {
  BoardBench board;
  board.run(3);
  board.bench.power_cycle();
  board.run(1);
  CHECK(board.bench.protocol->status().problem.view() == "the board has stopped reporting pulses");
  board.run(2);
  CHECK(board.bench.protocol->status().problem.view() == "the board has restarted: it lost power");
  CHECK(board.bench.openings == 1);
}

TEST_CASE("stamps hold to half a millisecond through jitter and the wrap of the board's clock") {
  trigger::PulseFeed feed;
  auto& ring = feed.subscribe(0);
  trigger::PulseTimeline timeline(feed);
  std::minstd_rand random(3);
  bridge::Report report{1, 84'000, 84'000U * 50'000U, 50'000};
  for (int k = 0; k < 3000; ++k) {
    report.advance();
    const TimeNs fired_ns = TimeNs{report.count} * 50'250'000;
    timeline.add(report, fired_ns + static_cast<TimeNs>(random() % 5'000'000));
    for (; ring.front() != nullptr; ring.pop()) {
      if (k < 600) continue;
      CHECK(ring.front()->number == report.count);
      CHECK(std::abs(ring.front()->time_ns - fired_ns) < 500'000);
    }
  }
  CHECK(report.time_us < 100'000'000);
}

TEST_CASE("a trigger's keys are checked") {
  const auto error_of = [](const std::string& keys) {
    return input_error_of([&] { (void)trigger::read_command(setup_of(keys, {}).keys); });
  };
  check_contains(error_of("{}"), "rate_hz");
  check_contains(error_of("{rate_hz: 101}"), "rate_hz");
  check_contains(error_of("{rate_hz: 50, pulse_s: 0.011}"), "half of the period");
}

}  // namespace reckon::test
