#pragma once

#include "drivers/device_setup.hpp"
#include "drivers/protocol.hpp"
#include "drivers/trigger/pulse_timeline.hpp"

namespace reckon::trigger {

/// The command that a trigger device's keys ask for, without its session.
[[nodiscard]] bridge::Start read_command(const YamlValue& keys);

/// The host's side of the dialogue with the board. It speaks only in answer: opening the port resets an
/// Arduino, and bytes sent to its bootloader can keep it there.
class BoardProtocol : public Protocol {
 public:
  explicit BoardProtocol(const DeviceSetup& setup);

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override;
  TimeNs tick(TimeNs now_ns, LinkControl& link) override;
  // Both outlast the bootloader's 2 s, since opening the port anew would only start those again.
  [[nodiscard]] double silence_limit_s() const override { return 2.3 + period_s(); }
  [[nodiscard]] double start_limit_s() const override { return 3 + period_s(); }

 private:
  [[nodiscard]] double period_s() const { return 1e-6 * command_.period_us; }
  void take(const bridge::Packet& packet, TimeNs now_ns, LinkControl& link);
  void take_idle(const bridge::Idle& idle, TimeNs now_ns);
  void take_report(const bridge::Report& report, TimeNs sent_ns, TimeNs now_ns);
  void send_command(TimeNs now_ns, LinkControl& link);

  bridge::Start command_;
  TimeNs delay_ns_;
  std::shared_ptr<PulseFeed> feed_;
  PulseTimeline timeline_;
  bridge::Deframer deframer_;
  /// The board has reported a pulse of the present session.
  bool running_ = false;
  TimeNs commanded_ns_ = kNever;
  TimeNs restarted_ns_ = kNever;
  ShortText restart_notice_;
};

}  // namespace reckon::trigger
