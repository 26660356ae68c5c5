#pragma once

#include <deque>

#include "drivers/emulation/emulator.hpp"
#include "drivers/teledyne/emulated_console.hpp"

namespace reckon::teledyne {

/// Pings at each of the dive's velocities, with the attitude and depth that are nearest in time. A port shows
/// no line break, so only a soft break stops it.
class DvlEmulator : public Emulator {
 public:
  explicit DvlEmulator(Settings settings) : settings_(std::move(settings)), console_(settings_) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override;
  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) override;
  void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& port) override;
  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override;

 private:
  struct PendingPing {
    DvlSample dvl;
    TimeNs time_ns = 0;
    TimeNs first_byte_ns = 0;
    TimeNs due_ns = 0;
  };

  void wake(TimeNs now_ns);
  void end_line(TimeNs now_ns, EmulatedPort& port);
  void queue_ping(const DvlSample& dvl, TimeNs time_ns, TimeNs now_ns, const EmulatedPort& port);
  [[nodiscard]] std::vector<std::uint8_t> bytes_for(const PendingPing& pending) const;
  [[nodiscard]] const Measurement* nearest(SensorType type, TimeNs time_ns) const;
  [[nodiscard]] bool is_understood(const EmulatedPort& port) const;
  void send(Bytes bytes, EmulatedPort& port) const;

  Settings settings_;
  EmulatedConsole console_;
  EmulatedClock clock_;
  int baud_ = 0;
  bool is_pinging_ = false;
  /// It is deaf until then.
  std::optional<TimeNs> awake_ns_;
  std::string line_;
  std::deque<PendingPing> pending_;
  std::deque<Measurement> attitudes_;
  std::deque<Measurement> depths_;
  TimeNs last_ping_ns_ = 0;
  TimeNs latency_ns_ = 0;
  bool is_searching_ = false;
  std::uint32_t ping_count_ = 0;
};

}  // namespace reckon::teledyne
