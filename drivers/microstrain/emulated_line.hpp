#pragma once

#include <deque>

#include "drivers/emulation/emulator.hpp"
#include "drivers/protocol.hpp"

namespace reckon::microstrain {

/// The device's serial output. On a pty it gives packets the time that a wire would, since the driver
/// allows for that, and spoils them while the two ends' baud rates differ.
class EmulatedLine {
 public:
  void reset(int baud, EmulatedPort& port) {
    queue_.clear();
    free_ns_ = kNever;
    next_baud_ = baud_ = baud;
    port.set_baud(baud);
  }
  /// It takes effect when all that is waiting has gone.
  void change_baud(int baud) { next_baud_ = baud; }
  [[nodiscard]] bool in_step(const EmulatedPort& port) const {
    return port.host_baud() == 0 || port.host_baud() == baud_;
  }

  void send(Bytes bytes, TimeNs now_ns, EmulatedPort& port) {
    if (free_ns_ > now_ns + kBufferNs) return;
    const bool has_baud = port.is_real_wire() || port.host_baud() != 0;
    free_ns_ = std::max(free_ns_, now_ns) + wire_time_ns(bytes.size(), has_baud ? baud_ : 0);
    if (port.is_real_wire()) return port.send(bytes);
    queue_.push_back({free_ns_, {bytes.begin(), bytes.end()}});
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) {
    for (; !queue_.empty() && queue_.front().due_ns <= now_ns; queue_.pop_front()) {
      std::vector<std::uint8_t>& bytes = queue_.front().bytes;
      if (!in_step(port)) std::ranges::for_each(bytes, [](std::uint8_t& byte) { byte |= 0x88; });
      port.send(bytes);
    }
    if (!queue_.empty()) return queue_.front().due_ns;
    if (next_baud_ == baud_) return kMaxTimeNs;
    if (now_ns < free_ns_) return free_ns_;
    reset(next_baud_, port);
    return kMaxTimeNs;
  }

 private:
  /// What would wait longer is lost.
  static constexpr TimeNs kBufferNs = 250'000'000;
  struct Waiting {
    TimeNs due_ns;
    std::vector<std::uint8_t> bytes;
  };

  std::deque<Waiting> queue_;
  TimeNs free_ns_ = kNever;
  int baud_ = 0;
  int next_baud_ = 0;
};

}  // namespace reckon::microstrain
