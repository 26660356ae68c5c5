#pragma once

#include "common/bytes.hpp"
#include "common/measurement_stream.hpp"

namespace reckon {

/// The device's end of a link.
class EmulatedPort {
 public:
  virtual ~EmulatedPort() = default;
  /// Never blocks. What no host is there to take is lost, as on a wire.
  virtual void send(Bytes bytes) = 0;
  /// The rate that the host has set on a pty; 0 where that cannot be seen. While it differs from the
  /// device's own, neither should understand the other.
  [[nodiscard]] virtual int host_baud() const = 0;
  /// Sets the device's own rate. On a real serial port, that changes the port.
  virtual void set_baud(int baud) = 0;
  /// Whether bytes take their time on a real wire. If not, send() delivers them at once.
  [[nodiscard]] virtual bool is_real_wire() const = 0;
};

/// Plays a device, byte for byte. Like a protocol it has no clock, thread or I/O, but it may allocate. All
/// the emulators of a vehicle run on one thread, and times are the host's monotonic clock.
class Emulator {
 public:
  virtual ~Emulator() = default;

  /// At the start, and when it is plugged in again: back to how the device wakes up.
  virtual void power_on(TimeNs now_ns, EmulatedPort& port) = 0;
  /// A host has opened a new connection to a socket. The device has stayed on.
  virtual void connected(TimeNs /*now_ns*/, EmulatedPort& /*port*/) {}
  /// Bytes from the host, split anywhere.
  virtual void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) = 0;
  /// A measurement of one of the device's sensors, once its time and its latency have passed.
  virtual void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& port) = 0;
  /// Called after each of the others, and when the time that it returns has come or 50 ms have passed.
  virtual TimeNs tick(TimeNs /*now_ns*/, EmulatedPort& /*port*/) { return kMaxTimeNs; }
};

/// An emulated device's own clock: it starts at power-on, and runs a little off the host's.
class EmulatedClock {
 public:
  explicit EmulatedClock(double drift_ppm = 50) : rate_(1 + 1e-6 * drift_ppm) {}
  void power_on(TimeNs now_ns) { started_ns_ = now_ns; }
  [[nodiscard]] TimeNs since_power_on_ns(TimeNs host_ns) const {
    return to_ns(rate_ * to_seconds(host_ns - started_ns_));
  }

 private:
  double rate_;
  TimeNs started_ns_ = 0;
};

}  // namespace reckon
