#include "drivers/trigger/protocol.hpp"

#include "firmware_bridge/pulse_plan.hpp"

namespace reckon::trigger {
namespace {

constexpr TimeNs kResendNs = 50'000'000;
constexpr TimeNs kShowRestartNs = 30'000'000'000;

std::string_view cause_of_reset(std::uint8_t bits) {
  // A power-on sets the brown-out bit too, and a bootloader ends by way of the watchdog.
  if ((bits & bridge::Idle::kPowerOn) != 0) return "it lost power";
  if ((bits & bridge::Idle::kBrownOut) != 0) return "its supply sagged";
  if ((bits & bridge::Idle::kResetPin) != 0) return "its reset pin was pulled";
  if ((bits & bridge::Idle::kWatchdog) != 0) return "its watchdog fired";
  return "check its power";
}

}  // namespace

bridge::Start read_command(const YamlValue& keys) {
  const double rate_hz =
      keys.require("rate_hz").number({1e6 / bridge::kMaxPeriodUs, 1e6 / bridge::kMinPeriodUs});
  const double width_s = keys.number_or("pulse_s", 0.001, {bridge::kMinWidthUs / 1e6, 0.05});
  const bridge::Start command{0, static_cast<std::uint32_t>(std::lround(1e6 / rate_hz)),
                              static_cast<std::uint16_t>(std::lround(1e6 * width_s))};
  if (!is_possible(command)) keys.require("pulse_s").fail("a pulse lasts half of the period at most");
  return command;
}

BoardProtocol::BoardProtocol(const DeviceSetup& setup)
    : command_(read_command(setup.keys)),
      delay_ns_(setup.delay_ns()),
      feed_(setup.shared->get<PulseFeed>(setup.name())),
      timeline_(*feed_) {}

void BoardProtocol::begin(TimeNs now_ns, LinkControl& /*link*/) {
  deframer_.clear();
  running_ = false;
  // From the clock at first, so as to differ from what an earlier process left running.
  command_.session =
      static_cast<std::uint16_t>(commanded_ns_ == kNever ? now_ns >> 20 : command_.session + 1);
}

void BoardProtocol::receive(Bytes bytes, TimeNs now_ns, LinkControl& link) {
  const std::uint32_t faults = deframer_.faults();
  for (const std::uint8_t byte : bytes)
    deframer_.push(byte, [&](const bridge::Packet& packet) { take(packet, now_ns, link); });
  status_.bad_frames += deframer_.faults() - faults;
}

TimeNs BoardProtocol::tick(TimeNs now_ns, LinkControl& /*link*/) {
  if (running_ && to_seconds(now_ns - status_.last_data_ns) > 0.5 + 2 * period_s())
    status_.problem = "the board has stopped reporting pulses";
  return kMaxTimeNs;
}

void BoardProtocol::take(const bridge::Packet& packet, TimeNs now_ns, LinkControl& link) {
  if (packet.version() != bridge::kVersion) {
    ++status_.bad_frames;
    status_.problem = "the board's firmware speaks another version of the protocol; flash it anew";
    return;
  }
  status_.identity = "Reckon trigger board, protocol 1";
  if (bridge::holds<bridge::Idle>(packet)) {
    take_idle(bridge::Idle::from(packet), now_ns);
    send_command(now_ns, link);
  } else if (bridge::holds<bridge::Report>(packet)) {
    const auto report = bridge::Report::from(packet);
    if (report.session == command_.session && report.period_us == bridge::PulsePlan(command_).period_us()) {
      // The board's own line has this rate even behind a serial server.
      take_report(report, now_ns - wire_time_ns(packet.size, bridge::kBaud) - delay_ns_, now_ns);
    } else {
      status_.problem = "the board keeps to an earlier command; check the wire to its RX pin";
      send_command(now_ns, link);
    }
  }
}

void BoardProtocol::take_idle(const bridge::Idle& idle, TimeNs now_ns) {
  if (running_) {
    running_ = false;
    ++command_.session;
    restarted_ns_ = now_ns;
    (restart_notice_ = "the board has restarted: ") += cause_of_reset(idle.reset_cause);
    status_.problem = restart_notice_;
  } else if (idle.refused != 0) {
    status_.problem = "the board refuses this rate or pulse width";
  } else if (now_ns - commanded_ns_ < 4 * kResendNs) {
    status_.problem = "the board is heard but does not start; check the wire to its RX pin";
  }
}

void BoardProtocol::take_report(const bridge::Report& report, TimeNs sent_ns, TimeNs now_ns) {
  running_ = true;
  ++status_.good_frames;
  status_.last_data_ns = now_ns;
  status_.problem = now_ns - restarted_ns_ < kShowRestartNs ? restart_notice_ : ShortText();
  timeline_.add(report, sent_ns);
}

void BoardProtocol::send_command(TimeNs now_ns, LinkControl& link) {
  if (now_ns - commanded_ns_ < kResendNs) return;
  commanded_ns_ = now_ns;
  const bridge::Packet packet = command_.packet();
  link.send({packet.bytes, packet.size});
}

}  // namespace reckon::trigger
