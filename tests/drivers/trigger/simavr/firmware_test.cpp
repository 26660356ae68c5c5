// The compiled firmware against the host's real protocol.

#include <doctest/doctest.h>

#include "drivers/trigger/protocol.hpp"
#include "simulated_board.hpp"
#include "support/bench.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

/// A host that is wired to a board.
struct WiredHost {
  WiredHost(SimulatedBoard& wired, const std::string& keys)
      : board(wired),
        setup(setup_of(keys, {})),
        ring(setup.shared->get<trigger::PulseFeed>(setup.name())->subscribe(0)),
        protocol(setup) {
    protocol.restart(board.now_ns(), link);
  }

  void run(double duration_s) {
    for (const TimeNs end_ns = board.now_ns() + to_ns(duration_s); board.now_ns() < end_ns;) {
      board.write(std::exchange(link.sent, {}));
      const auto bytes = board.step();
      protocol.receive(bytes, board.now_ns(), link);
      protocol.tick(board.now_ns(), link);
      for (; ring.front() != nullptr; ring.pop()) pulses.push_back(*ring.front());
    }
  }

  /// Each pulse that the host knows of must be an edge on both pins.
  void check_pulses_are_edges() const {
    for (const trigger::Pulse& pulse : pulses) {
      for (const auto& pin : board.pins) {
        const auto is_near = [&](TimeNs rise_ns) { return std::abs(pulse.time_ns - rise_ns) < 3'000'000; };
        CHECK(std::ranges::count_if(pin.rises_ns, is_near) == 1);
      }
    }
  }

  SimulatedBoard& board;
  DeviceSetup setup;
  SpscRing<trigger::Pulse>& ring;
  trigger::BoardProtocol protocol;
  KeepingLink link{38400};
  std::vector<trigger::Pulse> pulses;
};

/// simavr moves a pin between instructions, and so up to a few cycles late.
void check_edges(const SimulatedBoard& board, std::size_t first, double period_s, double width_s) {
  for (const auto& pin : board.pins) {
    REQUIRE(pin.falls_ns.size() > first + 2);
    for (std::size_t k = first + 1; k < pin.falls_ns.size(); ++k) {
      CHECK(std::abs(to_seconds(pin.rises_ns[k] - pin.rises_ns[k - 1]) - period_s) < 1e-6);
      CHECK(std::abs(to_seconds(pin.falls_ns[k] - pin.rises_ns[k]) - width_s) < 20e-6);
    }
  }
  CHECK(board.pins[0].rises_ns == board.pins[1].rises_ns);
}

void write_packet(SimulatedBoard& board, const bridge::Packet& packet) {
  board.write({packet.bytes, packet.size});
}

}  // namespace

TEST_CASE("the firmware fires both pins at the set rate and reports each pulse") {
  for (const double clock_error : {-0.005, 0.005}) {
    SimulatedBoard board(clock_error);
    WiredHost host(board, "{rate_hz: 20}");
    host.run(7);
    CHECK(std::abs(board.baud() / 38400 - 1) < 0.002);
    check_edges(board, 0, 0.05 / (1 + clock_error), 0.001);
    const auto& rises_ns = board.pins[0].rises_ns;
    REQUIRE(host.pulses.size() > 130);
    CHECK(host.pulses.size() + 1 >= rises_ns.size());
    for (const trigger::Pulse& pulse : host.pulses)
      CHECK(std::abs(pulse.time_ns - rises_ns.at(pulse.number - 1)) < 3'000'000);
    CHECK(host.protocol.status().bad_frames == 0);
    CHECK(host.protocol.status().problem.empty());
  }
}

TEST_CASE("a new host changes the rate of running firmware") {
  SimulatedBoard board;
  WiredHost(board, "{rate_hz: 30}").run(0.5);
  check_edges(board, 0, 0.033332, 0.001);
  for (const double rate_hz : {100.0, 2.0}) {
    const std::size_t before = board.pins[0].rises_ns.size();
    WiredHost host(board, "{pulse_s: 0.004, rate_hz: " + std::to_string(rate_hz) + "}");
    host.run(0.5 + 6 / rate_hz);
    // The old run fires once or twice more before the command reaches the board.
    check_edges(board, before + 2, 1 / rate_hz, 0.004);
    CHECK(host.pulses.size() >= 4);
    host.check_pulses_are_edges();
  }
}

TEST_CASE("garbage and repeated commands move no edge") {
  SimulatedBoard board;
  std::minstd_rand random(1);
  const auto write_garbage = [&] {
    bridge::Packet packet = bridge::Start{1, 20'000, 500}.packet();
    packet.bytes[random() % packet.size] ^= 1 << random() % 8;
    write_packet(board, packet);
    for (int k = 0; k < 40; ++k) board.write(std::array{static_cast<std::uint8_t>(random())});
  };
  WiredHost host(board, "{rate_hz: 25}");
  for (int k = 0; k < 60; ++k) {
    write_garbage();
    host.run(0.025);
  }
  check_edges(board, 0, 0.04, 0.001);
  CHECK(host.pulses.size() > 30);
  host.check_pulses_are_edges();

  SimulatedBoard nagged;
  for (int ms = 0; ms < 300; ++ms, nagged.step()) {
    if (ms % 7 == 0) write_packet(nagged, bridge::Start{7, 20'000, 500}.packet());
  }
  check_edges(nagged, 0, 0.02, 0.0005);
}

TEST_CASE("the firmware stops when told to and refuses what it cannot do") {
  for (const bridge::Start command :
       {bridge::Start{2, 0, 0}, {2, 9'999, 100}, {2, 1'000'001, 100}, {2, 20'000, 10'001}}) {
    SimulatedBoard board;
    WiredHost(board, "{rate_hz: 50, pulse_s: 0.01}").run(0.2);
    while (!board.pins[0].high) board.step();
    write_packet(board, command.packet());
    const std::size_t fired = board.pins[0].rises_ns.size();
    bridge::Deframer deframer;
    std::vector<bridge::Idle> idles;
    const auto keep = [&](const bridge::Packet& packet) {
      if (bridge::holds<bridge::Idle>(packet)) idles.push_back(bridge::Idle::from(packet));
    };
    for (int ms = 0; ms < 300; ++ms) {
      for (const std::uint8_t byte : board.step()) deframer.push(byte, keep);
    }
    CHECK(board.pins[0].rises_ns.size() == fired);
    CHECK_FALSE((board.pins[0].high || board.pins[1].high));
    REQUIRE(idles.size() >= 2);
    CHECK(idles.back().refused == (command.period_us != 0 ? 1 : 0));
  }
}

TEST_CASE("the host sees a reset or a hang of the firmware and starts a new run") {
  for (const bool hangs : {false, true}) {
    SimulatedBoard board;
    WiredHost host(board, "{rate_hz: 20}");
    host.run(1.013);
    hangs ? board.hang() : board.reset();
    host.run(1.5);
    check_contains(std::string(host.protocol.status().problem.view()),
                   hangs ? "watchdog fired" : "has restarted");
    REQUIRE(host.pulses.size() > 35);
    CHECK(host.pulses.front().number == 1);
    CHECK((host.pulses.back().number >> 32) == 1);
    CHECK(std::ranges::is_sorted(host.pulses, {}, &trigger::Pulse::number));
    host.check_pulses_are_edges();
  }
}

}  // namespace reckon::test
