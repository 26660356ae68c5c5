#pragma once

#include "drivers/clock/clock_map.hpp"
#include "drivers/device.hpp"
#include "drivers/device_setup.hpp"
#include "drivers/zeromq/message.hpp"

namespace reckon::zeromq {

/// Turns messages into measurements, and keeps the device's status. It has no clock or I/O, and allocates
/// nothing once it is constructed.
class Receiver {
 public:
  explicit Receiver(const DeviceSetup& setup);

  /// The socket has been bound.
  void begin(TimeNs now_ns);
  void receive(Bytes message, TimeNs now_ns, DeviceSink& sink);
  /// Notices silence too.
  const DeviceStatus& status(TimeNs now_ns);
  [[nodiscard]] std::size_t max_message_bytes() const { return aligned_.size(); }

 private:
  struct Feed {
    AttachedSensor sensor;
    TimeNs silence_limit_ns = 0;
    TimeNs heard_ns = kNever;
    ClockMap clock;
    /// The last stamp on the sender's clock, and what it was mapped to.
    TimeNs sender_ns = kNever;
    TimeNs mapped_ns = 0;
  };

  // Each returns why the message was refused; empty if it was not.
  ShortText take(Bytes message, TimeNs now_ns, DeviceSink& sink);
  ShortText deliver(const msg::Input& input, Feed& feed, TimeNs now_ns, DeviceSink& sink);
  std::optional<TimeNs> time_of(const msg::Input& input, Feed& feed, TimeNs now_ns) const;

  std::vector<Feed> feeds_;
  TimeNs max_age_ns_;
  TimeNs delay_ns_;
  TimeNs begun_ns_ = 0;
  TimeNs refused_ns_ = kNever;
  ShortText refusal_;
  DeviceStatus status_;
  /// FlatBuffers reads numbers in place, and ZeroMQ aligns nothing.
  std::vector<std::uint8_t> aligned_;
  ShortText too_long_;
  Ping ping_;
};

}  // namespace reckon::zeromq
