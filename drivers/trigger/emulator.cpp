#include "drivers/trigger/emulator.hpp"

#include <deque>

#include "drivers/protocol.hpp"
#include "firmware_bridge/pulse_plan.hpp"

namespace reckon::trigger {
namespace {

constexpr TimeNs kBootloaderNs = 1'500'000'000;
constexpr TimeNs kIdleIntervalNs = 100'000'000;
/// A resonator near the slow end of its tolerance.
constexpr double kHostNsPerBoardUs = 1004;
/// To keep step with a dive's images, its clock may run this much off the host's.
constexpr double kMostPull = 0.004;
/// For this many periods after the last image.
constexpr TimeNs kPeriodsInStep = 30;

class BoardEmulator : public Emulator {
 public:
  explicit BoardEmulator(const DeviceSetup& setup) : wire_(setup.shared->get<EmulatedWire>(setup.name())) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    port.set_baud(bridge::kBaud);
    deframer_.clear();
    outbox_.clear();
    idle_ = {bridge::Idle::kPowerOn, 0};
    wire_->next_pulse_ns = kMaxTimeNs;
    awake_ns_ = next_idle_ns_ = now_ns + kBootloaderNs;
  }

  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) override {
    if (now_ns < awake_ns_ || !same_baud(port)) return;
    for (const std::uint8_t byte : bytes) {
      deframer_.push(byte, [&](const bridge::Packet& packet) {
        if (bridge::holds<bridge::Start>(packet)) obey(bridge::Start::from(packet), now_ns);
      });
    }
  }

  void measure(const Arrival& /*arrival*/, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {}

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    for (TimeNs& due_ns = wire_->next_pulse_ns; due_ns <= now_ns; due_ns = pulse_after(due_ns, kMostPull)) {
      report_.advance();
      for (const auto& camera : wire_->cameras) camera(report_.count, due_ns);
      post(report_.packet(), due_ns, port);
    }
    if (!running() && now_ns >= next_idle_ns_) {
      post(idle_.packet(), now_ns, port);
      next_idle_ns_ = now_ns + kIdleIntervalNs;
    }
    for (; !outbox_.empty() && outbox_.front().due_ns <= now_ns; outbox_.pop_front()) {
      const bridge::Packet& packet = outbox_.front().packet;
      if (same_baud(port)) port.send({packet.bytes, packet.size});
    }
    return std::min(running() ? wire_->next_pulse_ns : next_idle_ns_,
                    outbox_.empty() ? kMaxTimeNs : outbox_.front().due_ns);
  }

 private:
  struct Posted {
    TimeNs due_ns;
    bridge::Packet packet;
  };

  static bool same_baud(const EmulatedPort& port) {
    return port.host_baud() == 0 || port.host_baud() == bridge::kBaud;
  }
  [[nodiscard]] bool running() const { return wire_->next_pulse_ns != kMaxTimeNs; }

  /// A period later. While the dive has images, it moves toward their times by up to `pull` periods.
  [[nodiscard]] TimeNs pulse_after(TimeNs time_ns, double pull) const {
    const double period_ns = 1000.0 * report_.period_us;
    if (wire_->image_pulse_ns < time_ns - kPeriodsInStep * std::llround(period_ns))
      return time_ns + std::llround(kHostNsPerBoardUs * report_.period_us);
    const double early = std::remainder(static_cast<double>(wire_->image_pulse_ns - time_ns) / period_ns, 1);
    return time_ns + std::llround(period_ns * (1 + std::clamp(early, -pull, pull)));
  }

  void post(const bridge::Packet& packet, TimeNs time_ns, const EmulatedPort& port) {
    outbox_.push_back(
        {time_ns + (port.is_real_wire() ? 0 : wire_time_ns(packet.size, bridge::kBaud)), packet});
  }

  void obey(const bridge::Start& start, TimeNs now_ns) {
    if (running() && start.same_as(command_)) return;
    command_ = start;
    wire_->next_pulse_ns = kMaxTimeNs;
    idle_.refused = !is_possible(start) && start.period_us != 0 ? 1 : 0;
    if (!is_possible(start)) return;
    report_ = {start.session, 0, 0, bridge::PulsePlan(start).period_us()};
    wire_->next_pulse_ns = pulse_after(now_ns, 0.5);
  }

  std::shared_ptr<EmulatedWire> wire_;
  bridge::Deframer deframer_;
  bridge::Start command_{};
  bridge::Idle idle_{};
  bridge::Report report_{};
  std::deque<Posted> outbox_;
  TimeNs awake_ns_ = 0;
  TimeNs next_idle_ns_ = 0;
};

}  // namespace

std::unique_ptr<Emulator> make_board_emulator(const DeviceSetup& setup) {
  return std::make_unique<BoardEmulator>(setup);
}

}  // namespace reckon::trigger
