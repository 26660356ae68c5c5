#pragma once

#include "drivers/clock/pace.hpp"
#include "drivers/mavlink/framing.hpp"
#include "drivers/mavlink/outbox.hpp"
#include "drivers/mavlink/round_trips.hpp"
#include "drivers/mavlink/sensors.hpp"
#include "drivers/protocol.hpp"

namespace reckon::mavlink {

inline constexpr int kUsualBaud = 115200;

/// The key `system_id`: the vehicle's, which the autopilot and Reckon share.
[[nodiscard]] std::uint8_t system_id_of(const YamlValue& keys);

/// Reckon's side of the link to an autopilot: heartbeat and time sync, the sensors' messages in, and the
/// outbox's out. With no sensor it only sends, and keeps the link open though nothing answers.
class Companion : public Protocol {
 public:
  Companion(const DeviceSetup& setup, DeviceSink& sink);

  void begin(TimeNs now_ns, LinkControl& link) override;
  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override;
  TimeNs tick(TimeNs now_ns, LinkControl& link) override;
  [[nodiscard]] double silence_limit_s() const override;
  [[nodiscard]] double start_limit_s() const override;

 private:
  void take(const Packet& packet, TimeNs now_ns, LinkControl& link);
  void take_heartbeat(const Heartbeat& heartbeat, TimeNs now_ns, LinkControl& link);
  void take_timesync(const Timesync& sync, const Packet& packet, TimeNs now_ns, LinkControl& link);
  void ask_for(const Stream& stream, LinkControl& link);
  void check_rates(TimeNs now_ns, LinkControl& link);
  void empty_outbox(TimeNs now_ns, LinkControl& link);
  [[nodiscard]] bool hears_autopilot(TimeNs now_ns) const;
  [[nodiscard]] ShortText find_problem(TimeNs now_ns);

  std::uint8_t system_;
  Framer framer_;
  Parser parser_;
  Sensors sensors_;
  std::shared_ptr<Outbox> outbox_;
  RoundTrips round_trips_;
  Pace each_second_{1};
  Pace origin_pace_{0.2};

  TimeNs begun_ns_ = 0;
  TimeNs heartbeat_ns_ = kNever;
  TimeNs rates_checked_ns_ = 0;
  TimeNs navigated_ns_ = kNever;
  /// Of the request that is still to be answered, and that request's time on a serial wire.
  std::optional<TimeNs> sync_asked_ns_;
  TimeNs sync_wire_ns_ = 0;
  bool has_origin_ = false;
  bool hears_other_system_ = false;
};

}  // namespace reckon::mavlink
