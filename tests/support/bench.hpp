// A protocol and its emulator on a desk, in made-up time. It needs no doctest, so fuzzers use it too.
#pragma once

#include <random>
#include <utility>

#include "drivers/driver.hpp"

namespace reckon::test {

/// A device's setup from its keys. Sensors are numbered in order, and named by type and number.
inline DeviceSetup setup_of(const std::string& keys, const std::vector<SensorType>& types,
                            double rate_hz = 0) {
  DeviceSetup setup{YamlValue::parse(keys, "test", "device")};
  for (const SensorType type : types) {
    const auto id = static_cast<SensorId>(setup.sensors.size());
    setup.sensors.push_back({id, type, "sensor" + std::to_string(id), rate_hz, 64, 48});
  }
  setup.all_devices = {setup.keys};
  return setup;
}

/// Keeps all that a device gives. For one thread at a time.
struct KeepingSink : DeviceSink {
  void push(const Measurement& measurement) override { measurements.push_back(measurement); }
  void lose(SensorId /*sensor*/) override { ++lost; }
  Frame* take_frame(SensorId camera) override {
    spare.sensor = camera;
    spare.size = 0;
    spare.buffer.resize(frame_bytes);
    return &spare;
  }
  void push_frame(Frame& frame) override {
    if (frame.size > 0) frames.push_back(frame);
  }
  void push_ping(const Measurement& stamp, const Ping& ping) override {
    push(stamp);
    pings.push_back(ping);
  }
  void trace(Direction /*direction*/, TimeNs /*time_ns*/, Bytes bytes) override { traced += bytes.size(); }
  void report(const DeviceStatus& reported) override { status = reported; }

  std::vector<Measurement> measurements;
  std::vector<Frame> frames;
  std::vector<Ping> pings;
  std::size_t frame_bytes = std::size_t{64} * 48 * 3;
  Frame spare;
  std::size_t lost = 0;
  std::size_t traced = 0;
  DeviceStatus status;
};

/// Keeps what a protocol sends.
struct KeepingLink : LinkControl {
  explicit KeepingLink(int baud = 0) : rate(baud) {}
  void send(Bytes bytes) override { sent.insert(sent.end(), bytes.begin(), bytes.end()); }
  [[nodiscard]] int baud() const override { return rate; }
  void set_baud(int baud) override { rate = rate > 0 ? baud : 0; }
  void set_break(bool on) override { breaks += on ? 1 : 0; }

  std::vector<std::uint8_t> sent;
  int rate;
  int breaks = 0;
};

/// Calls `take` with `bytes` in pieces of 1 to `most` bytes, which the seed decides.
template <class Take>
void in_pieces(Bytes bytes, std::size_t most, unsigned seed, const Take& take) {
  std::minstd_rand random(seed + 1);
  while (!bytes.empty()) {
    const std::size_t count = std::min<std::size_t>(1 + random() % most, bytes.size());
    take(bytes.first(count));
    bytes = bytes.subspan(count);
  }
}

/// Steps of 1 ms. Bytes cross at once, split at random, and the link is opened anew as StreamDevice would.
class Bench : private EmulatedPort {
 public:
  /// With `serial` false the link has no baud rate, like TCP. The emulator may have other keys than the host.
  explicit Bench(const DeviceSetup& setup, bool serial = true, const DeviceSetup* emulated = nullptr)
      : driver(checked_driver(setup)),
        first_baud(serial ? baud_of(driver, setup) : 0),
        link(first_baud),
        protocol(driver.make_protocol(setup, sink)),
        emulator(driver.make_emulator(emulated != nullptr ? *emulated : setup)) {
    power_cycle();
    reopen();
  }

  void power_cycle() { emulator->power_on(now_ns, *this); }
  void reopen() {
    link = KeepingLink(first_baud);
    to_host.clear();
    opened_ns = now_ns;
    ++openings;
    if (first_baud == 0) emulator->connected(now_ns, *this);
    protocol->restart(now_ns, link);
  }
  /// The device measures this now.
  void measure(SensorId sensor, const Sample& sample) {
    emulator->measure({now_ns, {now_ns, sensor, sample}}, now_ns, *this);
  }

  void run(double duration_s) {
    for (const TimeNs end_ns = now_ns + to_ns(duration_s); now_ns < end_ns; now_ns += 1'000'000) {
      const std::vector<std::uint8_t> commands = std::exchange(link.sent, {});
      if (!cut)
        in_pieces(commands, 7, ++seed_, [this](Bytes piece) { emulator->receive(piece, now_ns, *this); });
      emulator->tick(now_ns, *this);
      in_pieces(std::exchange(to_host, {}), 40, ++seed_,
                [this](Bytes piece) { protocol->receive(piece, now_ns, link); });
      protocol->tick(now_ns, link);
      const double limit_s = streaming() ? protocol->silence_limit_s() : protocol->start_limit_s();
      const ProtocolStatus& status = protocol->status();
      if (status.gave_up || to_seconds(now_ns - std::max(status.last_data_ns, opened_ns)) > limit_s) {
        last_problem = status.problem.view();
        reopen();
      }
    }
  }
  [[nodiscard]] bool streaming() const { return protocol->status().last_data_ns != kNever; }

  const Driver& driver;
  int first_baud;
  TimeNs now_ns = 5'000'000'000'000;
  TimeNs opened_ns = 0;
  int openings = 0;
  /// While set, no byte crosses in either direction.
  bool cut = false;
  std::string last_problem;
  KeepingSink sink;
  KeepingLink link;
  std::vector<std::uint8_t> to_host;
  std::unique_ptr<Protocol> protocol;
  std::unique_ptr<Emulator> emulator;

 private:
  void send(Bytes bytes) override {
    if (!cut) to_host.insert(to_host.end(), bytes.begin(), bytes.end());
  }
  [[nodiscard]] int host_baud() const override { return link.rate; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }

  unsigned seed_ = 0;
};

}  // namespace reckon::test
