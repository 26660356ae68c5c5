#include "drivers/nmea/emulator.hpp"

#include <fmt/core.h>

#include "drivers/nmea/sentences.hpp"
#include "drivers/nmea/writing.hpp"

namespace reckon::nmea {
namespace {

constexpr TimeNs kSecondNs = 1'000'000'000;
/// So that every run crosses midnight.
constexpr TimeNs kFirstTimeNs = kDayNs - 10 * kSecondNs;

class ReceiverEmulator : public Emulator {
 public:
  explicit ReceiverEmulator(const DeviceSetup& setup)
      : baud_(static_cast<int>(setup.keys.number_or("baud", kUsualBaud, {1, 1e8}))) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    if (!knows_time_) clock_.power_on(now_ns);  // UTC does not start again.
    knows_time_ = true;
    port.set_baud(baud_);
    no_fix_due_ns_ = now_ns;
  }
  void receive(Bytes /*bytes*/, TimeNs /*now_ns*/, EmulatedPort& /*port*/) override {}

  void measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& port) override {
    const auto* fix = std::get_if<FixSample>(&arrival.measurement.sample);
    if (fix == nullptr) return;
    const bool is_fix = std::abs(fix->latitude_deg) <= 90 && std::abs(fix->longitude_deg) <= 360 &&
                        fix->sigma_m > 0 && fix->sigma_m < 1e5;
    if (!is_fix) return;
    const std::string time = time_at(arrival.measurement.time_ns);
    const double sigma_m = std::max(fix->sigma_m, 1e-3);
    send(fmt::format("GPGST,{},,,,,{:.3f},{:.3f},", time, sigma_m, sigma_m), port);
    send(fmt::format("GPGGA,{},{},1,12,{:.2f},0.0,M,0.0,M,,", time,
                     position_fields({fix->latitude_deg, fix->longitude_deg}),
                     std::clamp(sigma_m / 3, 0.01, 99.99)),
         port);
    no_fix_due_ns_ = now_ns + 3 * kSecondNs / 2;
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    if (now_ns >= no_fix_due_ns_) {
      send(fmt::format("GPGGA,{},,,,,0,00,99.99,,,,,,", time_at(now_ns)), port);
      no_fix_due_ns_ = now_ns + kSecondNs;
    }
    return no_fix_due_ns_;
  }

 private:
  [[nodiscard]] std::string time_at(TimeNs host_ns) const {
    return time_field(kFirstTimeNs + clock_.since_power_on_ns(host_ns));
  }

  void send(const std::string& body, EmulatedPort& port) const {
    std::string line = line_of(body);
    if (port.host_baud() != 0 && port.host_baud() != baud_) line.assign(line.size(), '\xF8');
    port.send(bytes_of(line));
  }

  int baud_;
  EmulatedClock clock_;
  bool knows_time_ = false;
  TimeNs no_fix_due_ns_ = 0;
};

}  // namespace

std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup) {
  return std::make_unique<ReceiverEmulator>(setup);
}

}  // namespace reckon::nmea
