#include "drivers/clock/clock_map.hpp"
#include "drivers/microstrain/dialogue.hpp"
#include "drivers/microstrain/parts.hpp"
#include "drivers/microstrain/readings.hpp"

namespace reckon::microstrain {
namespace {

/// A clock that falls back to less than this has been switched off and on.
constexpr TimeNs kJustStartedNs = 10'000'000'000;
/// An attitude this near to an IMU sample is on the same clock.
constexpr TimeNs kSameClockNs = 1'000'000'000;

class MipProtocol : public Protocol {
 public:
  MipProtocol(const DeviceSetup& setup, DeviceSink& sink)
      : settings_(setup), sink_(sink), dialogue_(settings_, status_) {}

  void begin(TimeNs now_ns, LinkControl& link) override {
    splitter_.clear();
    start_dialogue(now_ns, link);
  }

  void receive(Bytes bytes, TimeNs now_ns, LinkControl& link) override {
    const auto on_packet = [&](const Packet& packet, std::size_t bytes_after) {
      ++status_.good_frames;
      if (!dialogue_.done()) {
        dialogue_.hear(packet, now_ns, link);
        if (dialogue_.done()) await_data(now_ns);
      } else if (const auto reading = joiner_.add(packet)) {
        take(*reading, now_ns - wire_time_ns(packet.bytes.size() + bytes_after, link.baud()), now_ns, link);
      }
    };
    splitter_.feed(bytes, on_packet, [this] {
      ++status_.bad_frames;
      joiner_.abandon();
    });
    for (std::size_t count = joiner_.take_incomplete_count(); count > 0; --count)
      sink_.lose(settings_.sensors[kImu]);
  }

  TimeNs tick(TimeNs now_ns, LinkControl& link) override {
    if (now_ns >= dialogue_.deadline_ns()) {
      splitter_.clear();  // Noise that looks like the start of a long packet would hold the reply back.
      dialogue_.time_out(now_ns, link);
    } else if (dialogue_.done() && status_.last_data_ns == kNever &&
               to_seconds(now_ns - ready_ns_) > silence_limit_s()) {
      status_.problem = "it took every command, but sends no data";
      status_.gave_up = true;
    }
    return dialogue_.deadline_ns();
  }

  [[nodiscard]] double silence_limit_s() const override {
    return std::max(1.0, 2.5 / settings_.rates_hz[leading_stream()]);
  }
  [[nodiscard]] double start_limit_s() const override { return 5; }

 private:
  struct Timing {
    ClockMap map{0};
    DeviceTime device;
    TimeNs host_ns = kNever;
  };

  /// The one that the watchdog watches: an attitude must not hide the loss of the IMU.
  [[nodiscard]] std::size_t leading_stream() const { return settings_.rates_hz[kImu] > 0 ? kImu : kFilter; }

  void start_dialogue(TimeNs now_ns, LinkControl& link) {
    joiner_ = ReadingJoiner();
    dialogue_.begin(now_ns, link);
  }

  void await_data(TimeNs now_ns) {
    ready_ns_ = now_ns;
    joiner_ = ReadingJoiner(dialogue_.clock(kImu) != Clock::none);
    for (const std::size_t stream : {kImu, kFilter}) {
      timings_[stream].map = ClockMap(dialogue_.clock(stream) == Clock::tick ? kTickWrapNs : 0);
      timings_[stream].device = {};
    }
  }

  void take(const Reading& reading, TimeNs arrival_ns, TimeNs now_ns, LinkControl& link) {
    if (settings_.rates_hz[reading.stream] == 0) return;
    if (reading.stream == leading_stream()) {
      status_.last_data_ns = now_ns;
      // It now streams by its saved settings, and not by ours.
      if (has_restarted(reading)) return start_dialogue(now_ns, link);
    }
    const SensorId sensor = settings_.sensors[reading.stream];
    if (!reading.sample) return sink_.lose(sensor);
    Measurement measurement{stamp(reading, arrival_ns) - settings_.delay_ns, sensor, *reading.sample};
    auto* attitude = std::get_if<AttitudeSample>(&measurement.sample);
    if (attitude != nullptr && !settings_.use_yaw.value_or(dialogue_.has_compass()))
      attitude->rpy_rad[2] = NAN;
    sink_.push(measurement);
  }

  [[nodiscard]] bool has_restarted(const Reading& reading) const {
    const DeviceTime& last = timings_[reading.stream].device;
    const bool wraps = last.clock == Clock::tick && last.ns > kTickWrapNs - kJustStartedNs;
    return reading.time.clock != Clock::none && reading.time.ns < std::min(last.ns, kJustStartedNs) && !wraps;
  }

  TimeNs stamp(const Reading& reading, TimeNs arrival_ns) {
    Timing& own = timings_[reading.stream];
    const Timing& imu = timings_[kImu];
    const DeviceTime& time = reading.time;
    TimeNs host_ns = arrival_ns;
    if (time.clock != Clock::none && time.ns != own.device.ns) {
      host_ns = own.map.map(time.ns, arrival_ns);
      // An attitude always waits on the wire behind an IMU packet, which its own map would take for time.
      const TimeNs after_imu_ns = time.ns - imu.device.ns;
      if (reading.stream == kFilter && time.clock == imu.device.clock &&
          std::abs(after_imu_ns) < kSameClockNs)
        host_ns = std::min(imu.host_ns + after_imu_ns, arrival_ns);
    }
    own.device = time;
    return own.host_ns = std::max(host_ns, own.host_ns + 1);
  }

  Settings settings_;
  DeviceSink& sink_;
  Dialogue dialogue_;
  PacketSplitter splitter_;
  ReadingJoiner joiner_;
  std::array<Timing, kStreams.size()> timings_;
  TimeNs ready_ns_ = 0;
};

}  // namespace

std::unique_ptr<Protocol> make_protocol(const DeviceSetup& setup, DeviceSink& sink) {
  return std::make_unique<MipProtocol>(setup, sink);
}

}  // namespace reckon::microstrain
