// The gauge and the chip's emulator in made-up time. It needs no doctest, so the fuzzer uses it too.
#pragma once

#include <functional>

#include "drivers/bar30/emulator.hpp"
#include "drivers/bar30/gauge.hpp"
#include "support/bench.hpp"

namespace reckon::bar30 {

inline DeviceSetup gauge_setup(const std::string& keys, double rate_hz = 10) {
  return test::setup_of("{driver: bar30, " + keys + "}", {SensorType::depth}, rate_hz);
}

struct ChipPort : EmulatedPort {
  void send(Bytes bytes) override { answer.insert(answer.end(), bytes.begin(), bytes.end()); }
  [[nodiscard]] int host_baud() const override { return 0; }
  void set_baud(int /*baud*/) override {}
  [[nodiscard]] bool is_real_wire() const override { return false; }

  std::vector<std::uint8_t> answer;
};

class Desk : private Host {
 public:
  explicit Desk(const DeviceSetup& setup, const DeviceSetup* emulated = nullptr)
      : chip(make_emulator(emulated != nullptr ? *emulated : setup)), settings_(setup) {
    chip->power_on(0, port);
  }

  /// From time 0, and once only.
  void run(double duration_s) {
    end_ns_ = to_ns(duration_s);
    Gauge(settings_, *this, sink).run();
  }
  /// What the chip answers to one transfer at a given time.
  std::vector<std::uint8_t> ask(std::uint8_t command, std::uint8_t count, TimeNs time_ns) {
    chip->receive(std::array{kAddress, command, count}, time_ns, port);
    return std::exchange(port.answer, {});
  }
  [[nodiscard]] double now_s() const { return to_seconds(now_ns_); }
  [[nodiscard]] std::string problem() const { return std::string(sink.status.problem.view()); }

  /// The dive, which is measured at 20 Hz.
  std::function<double(double)> depth_m = [](double) { return 0; };
  /// May spoil a transfer that the chip has answered.
  std::function<Transfer(std::uint8_t, std::span<std::uint8_t>)> meddle;
  std::function<bool()> unplugged;
  test::KeepingSink sink;
  ChipPort port;
  std::unique_ptr<Emulator> chip;

 private:
  struct Wire : Bus {
    explicit Wire(Desk& owner) : desk(owner) {}
    Transfer transfer(std::uint8_t command, std::span<std::uint8_t> reply, ShortText& /*problem*/) override {
      if (desk.unplugged && desk.unplugged()) return Transfer::broken;
      desk.sleep_until(desk.now_ns_ + 200'000);
      const auto answer = desk.ask(command, static_cast<std::uint8_t>(reply.size()), desk.now_ns_);
      if (answer.at(0) != kAcknowledged) return Transfer::refused;
      std::copy_n(answer.begin() + 1, reply.size(), reply.begin());
      return desk.meddle ? desk.meddle(command, reply) : Transfer::done;
    }
    Desk& desk;
  };

  [[nodiscard]] TimeNs now_ns() const override { return now_ns_; }
  [[nodiscard]] bool stopping() const override { return now_ns_ >= end_ns_; }
  void sleep_until(TimeNs time_ns) override {
    now_ns_ = std::max(now_ns_, time_ns);
    for (; dive_ns_ <= now_ns_; dive_ns_ += 50'000'000)
      chip->measure({dive_ns_, {dive_ns_, 0, DepthSample{depth_m(to_seconds(dive_ns_))}}}, dive_ns_, port);
  }
  std::unique_ptr<Bus> open(ShortText& /*problem*/) override {
    if (!unplugged || !unplugged()) return std::make_unique<Wire>(*this);
    chip->power_on(now_ns_, port);
    return nullptr;
  }

  Settings settings_;
  TimeNs now_ns_ = 0;
  TimeNs dive_ns_ = 0;
  TimeNs end_ns_ = 0;
};

inline double depth_of(const Measurement& measurement) {
  return std::get<DepthSample>(measurement.sample).depth_m;
}

}  // namespace reckon::bar30
