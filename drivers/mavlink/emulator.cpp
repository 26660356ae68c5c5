#include "drivers/mavlink/emulator.hpp"

#include <map>

#include "drivers/mavlink/companion.hpp"

namespace reckon::mavlink {
namespace {

/// What its clock shows when it first speaks.
constexpr TimeNs kBootNs = 30'000'000'000;

Floats3 narrowed(const Triple& values) {
  return {static_cast<float>(values[0]), static_cast<float>(values[1]), static_cast<float>(values[2])};
}

std::array<std::int16_t, 3> to_steps(const Triple& values, double step) {
  std::array<std::int16_t, 3> steps{};
  for (std::size_t k = 0; k < steps.size(); ++k)
    steps[k] = static_cast<std::int16_t>(std::fmin(std::fmax(values[k] / step, -32767), 32767));
  return steps;
}

float pressure_hpa(const bar30::Settings& water, double depth_m) {
  // A metre is within 3 % of 10 kPa, so each round gains more than a digit.
  double gauge_pa = 0;
  for (int round = 0; round < 8; ++round) gauge_pa += 1e4 * (depth_m - water.depth_m(gauge_pa));
  return static_cast<float>((water.surface_pa.value_or(bar30::kStandardAirPa) + gauge_pa) / 100);
}

class AutopilotEmulator : public Emulator {
 public:
  explicit AutopilotEmulator(const DeviceSetup& setup)
      : system_(system_id_of(setup.keys)),
        baud_(static_cast<int>(setup.keys.number_or("baud", kUsualBaud, {1, 1e8}))),
        barometer_(Barometer::of(setup)),
        framer_(system_, kAutopilotComponent) {}

  void power_on(TimeNs now_ns, EmulatedPort& port) override {
    port.set_baud(baud_);
    clock_.power_on(now_ns - kBootNs);
    parser_.clear();
    origin_.reset();
    streams_ = {{MessageId::raw_imu, Pace(2)}, {MessageId::attitude, Pace(4)}};
    if (barometer_) streams_.emplace(barometer_->message, Pace(2));
  }

  void receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) override {
    if (!shares_baud(port)) return;
    while (const auto packet = parser_.next(bytes)) {
      if (const auto message = decode(packet->payload)) answer(*message, now_ns, port);
    }
  }

  void measure(const Arrival& arrival, TimeNs /*now_ns*/, EmulatedPort& port) override {
    const Measurement& measurement = arrival.measurement;
    const auto time_us = static_cast<std::uint64_t>(clock_.since_power_on_ns(measurement.time_ns) / 1000);
    const auto time_ms = static_cast<std::uint32_t>(time_us / 1000);
    const auto stream = [&](const Message& message) {
      const auto found = streams_.find(encode(message).id);
      if (found != streams_.end() && found->second.admits(measurement.time_ns)) send(message, port);
    };
    if (const auto* imu = std::get_if<ImuSample>(&measurement.sample)) {
      stream(RawImu{time_us, to_steps(imu->force_m_s2, RawImu::kForceStepMS2),
                    to_steps(imu->rate_rad_s, RawImu::kRateStepRadS)});
      stream(HighresImu{time_us, narrowed(imu->force_m_s2), narrowed(imu->rate_rad_s)});
    } else if (const auto* attitude = std::get_if<AttitudeSample>(&measurement.sample)) {
      stream(Attitude{time_ms, narrowed(attitude->rpy_rad)});
    } else if (const auto* depth = std::get_if<DepthSample>(&measurement.sample);
               depth != nullptr && barometer_) {
      stream(ScaledPressure{barometer_->message, time_ms, pressure_hpa(barometer_->water, depth->depth_m), 0,
                            1200});
    }
  }

  TimeNs tick(TimeNs now_ns, EmulatedPort& port) override {
    if (heartbeats_.admits(now_ns))
      send(Heartbeat{.type = Heartbeat::submarine, .autopilot = Heartbeat::ardupilot}, port);
    if (syncs_.admits(now_ns)) send(Timesync{0, clock_.since_power_on_ns(now_ns)}, port);
    return heartbeats_.due_ns();
  }

 private:
  void answer(const Message& message, TimeNs now_ns, EmulatedPort& port) {
    if (const auto* sync = std::get_if<Timesync>(&message); sync != nullptr && sync->responder_ns == 0)
      send(Timesync{clock_.since_power_on_ns(now_ns), sync->requester_ns}, port);
    if (const auto* order = std::get_if<CommandLong>(&message);
        order != nullptr && order->target_system == system_)
      send(CommandAck{order->command, obey(*order)}, port);
    if (const auto* set = std::get_if<SetGpsGlobalOrigin>(&message);
        set != nullptr && set->target_system == system_ && !origin_) {
      origin_ = set->origin;
      send(set->origin, port);
    }
  }

  std::uint8_t obey(const CommandLong& order) {
    if (order.command != CommandLong::kSetMessageInterval) return CommandAck::unsupported;
    const float number = order.parameters[0];
    const float interval_us = order.parameters[1];
    if (!(number >= 0 && number < 256 && interval_us >= 1000 && interval_us <= 6e7))
      return CommandAck::denied;
    streams_.insert_or_assign(static_cast<MessageId>(static_cast<int>(number)), Pace(1e6 / interval_us));
    return CommandAck::accepted;
  }

  [[nodiscard]] bool shares_baud(const EmulatedPort& port) const {
    return port.host_baud() == 0 || port.host_baud() == baud_;
  }

  void send(const Message& message, EmulatedPort& port) {
    const Bytes frame = framer_.frame(message);
    if (shares_baud(port)) return port.send(frame);
    port.send(std::vector<std::uint8_t>(frame.size(), 0xF8));
  }

  std::uint8_t system_;
  int baud_;
  std::optional<Barometer> barometer_;
  Framer framer_;
  Parser parser_;
  EmulatedClock clock_;
  Pace heartbeats_{1};
  Pace syncs_{0.1};
  std::map<MessageId, Pace> streams_;
  std::optional<GpsGlobalOrigin> origin_;
};

}  // namespace

std::unique_ptr<Emulator> make_emulator(const DeviceSetup& setup) {
  return std::make_unique<AutopilotEmulator>(setup);
}

}  // namespace reckon::mavlink
