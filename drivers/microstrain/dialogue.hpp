#pragma once

#include "drivers/microstrain/packet.hpp"
#include "drivers/microstrain/settings.hpp"
#include "drivers/protocol.hpp"

namespace reckon::microstrain {

/// Finds the device's baud rate and sets its streams up, one command at a time. It saves nothing on the
/// device. The identity and the problems go to `status`.
class Dialogue {
 public:
  Dialogue(const Settings& settings, ProtocolStatus& status) : settings_(settings), status_(status) {}

  void begin(TimeNs now_ns, LinkControl& link);
  /// Any good packet: data may come between a command and its reply.
  void hear(const Packet& packet, TimeNs now_ns, LinkControl& link);
  /// For when deadline_ns() has passed.
  void time_out(TimeNs now_ns, LinkControl& link);

  [[nodiscard]] bool done() const { return step_ == Step::done; }
  [[nodiscard]] TimeNs deadline_ns() const { return done() || status_.gave_up ? kMaxTimeNs : deadline_ns_; }
  [[nodiscard]] bool has_compass() const { return has_compass_; }
  [[nodiscard]] Clock clock(std::size_t stream) const { return clocks_[stream]; }

 private:
  /// In order. Those from base_rate to stream_switch are gone through for each stream.
  enum class Step : std::uint8_t {
    ping,
    idle,
    baud,
    identity,
    base_rate,
    format,
    auto_initialise,
    stream_switch,
    resume,
    done
  };

  [[nodiscard]] bool is_wanted() const { return settings_.rates_hz[stream_] > 0; }
  [[nodiscard]] bool is_needed(const LinkControl& link) const;
  [[nodiscard]] Command command() const;
  [[nodiscard]] std::string_view purpose() const;
  void add_format(PacketBuilder& packet) const;
  void send(TimeNs now_ns, LinkControl& link);
  void advance(TimeNs now_ns, LinkControl& link);
  void accept(const Packet& reply, LinkControl& link);
  void refuse(Answer answer, TimeNs now_ns, LinkControl& link);
  void take_identity(Bytes data);
  void take_base_rate(Bytes data, int baud);
  void give_up(const ShortText& problem);

  const Settings& settings_;
  ProtocolStatus& status_;
  Step step_ = Step::ping;
  std::size_t stream_ = kImu;
  int tries_ = 0;
  TimeNs deadline_ns_ = 0;
  std::size_t next_baud_ = 0;
  bool heard_packet_ = false;
  bool has_compass_ = false;
  std::uint16_t decimation_ = 1;
  Rates rates_hz_{};
  std::array<Clock, kStreams.size()> clocks_{};
};

}  // namespace reckon::microstrain
