#pragma once

#include "support/bench.hpp"

namespace reckon::test {

/// Gives a bench's emulator velocities at 5 Hz, each some time after it was measured. Returns the worst error
/// of their stamps. The emulator must send only from tick().
inline double worst_stamp_error_s(Bench& bench, double least_latency_s, double latency_spread_s) {
  struct QuietPort : EmulatedPort {
    void send(Bytes /*bytes*/) override {}
    [[nodiscard]] int host_baud() const override { return baud; }
    void set_baud(int /*baud*/) override {}
    [[nodiscard]] bool is_real_wire() const override { return false; }
    int baud = 0;
  } port;
  bench.run(1);
  port.baud = bench.link.rate;
  double worst_s = 0;
  for (int k = 0; k < 300; ++k) {
    const TimeNs time_ns = bench.now_ns - to_ns(least_latency_s + latency_spread_s * (k * 7 % 11) / 10);
    bench.sink.measurements.clear();
    bench.emulator->measure({bench.now_ns, {time_ns, 0, DvlSample{{1, 0, 0}, true, 5}}}, bench.now_ns, port);
    bench.run(0.203);
    worst_s = std::max(worst_s, std::abs(to_seconds(bench.sink.measurements.at(0).time_ns - time_ns)));
  }
  return worst_s;
}

}  // namespace reckon::test
