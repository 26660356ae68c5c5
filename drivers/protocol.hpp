#pragma once

#include "drivers/device.hpp"

namespace reckon {

/// What a protocol can do to its link. A failure closes the link afterwards, so none is returned.
class LinkControl {
 public:
  virtual ~LinkControl() = default;
  virtual void send(Bytes bytes) = 0;
  /// 0 on a link that has no baud rate to set: TCP, UDP and local sockets.
  [[nodiscard]] virtual int baud() const = 0;
  virtual void set_baud(int baud) = 0;
  /// Starts or ends a line break. A pty or a socket carries none, and ignores it.
  virtual void set_break(bool on) = 0;
};

struct ProtocolStatus {
  /// When the last good frame of *data* came, bottom lock or not. Replies to commands do not count.
  TimeNs last_data_ns = kNever;
  /// Both run on across begin().
  std::uint64_t good_frames = 0;
  std::uint64_t bad_frames = 0;
  /// The start-up dialogue has failed, and the link should be opened anew. `problem` says why.
  bool gave_up = false;
  ShortText identity;
  ShortText problem;
};

/// A device's codec and state machine over a stream of bytes. It has no clock, thread or I/O, and allocates
/// nothing once it is constructed. Times are the host's monotonic clock.
class Protocol {
 public:
  virtual ~Protocol() = default;

  /// The link has just been opened: forget what was half read, and start the dialogue. The device may have
  /// been power-cycled, or may still be streaming.
  virtual void begin(TimeNs now_ns, LinkControl& link) = 0;
  /// Bytes, split anywhere. The last of them arrived at `now_ns`.
  virtual void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) = 0;
  /// Called after begin(), after each receive(), and when the time that it returns has come or 50 ms have
  /// passed, whichever is first.
  virtual TimeNs tick(TimeNs /*now_ns*/, LinkControl& /*link*/) { return kMaxTimeNs; }

  /// The watchdog opens the link anew after this long without data.
  [[nodiscard]] virtual double silence_limit_s() const { return 2; }
  /// The same from begin() to the first data. A dialogue should give up sooner by itself, and say why.
  [[nodiscard]] virtual double start_limit_s() const { return 3; }

  [[nodiscard]] const ProtocolStatus& status() const { return status_; }
  /// Clears what belongs to the last connection, and calls begin().
  void restart(TimeNs now_ns, LinkControl& link) {
    status_ = {kNever, status_.good_frames, status_.bad_frames, false, status_.identity};
    begin(now_ns, link);
  }

 protected:
  ProtocolStatus status_;
};

/// How long bytes take on the wire, at ten bits each; 0 without a baud rate.
inline TimeNs wire_time_ns(std::size_t byte_count, int baud) {
  return baud > 0 ? static_cast<TimeNs>(byte_count) * 10'000'000'000 / baud : 0;
}

}  // namespace reckon
