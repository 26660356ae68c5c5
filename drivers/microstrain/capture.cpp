#include "drivers/microstrain/parts.hpp"
#include "drivers/microstrain/readings.hpp"

namespace reckon::microstrain {
namespace {

/// The two streams are never further apart than this, so a longer step back is the clock's own.
constexpr TimeNs kStepBackNs = 1'000'000'000;
/// What is left between the samples before and after such a step.
constexpr TimeNs kRestartGapNs = 1'000'000'000;

struct Contents {
  std::vector<Reading> readings;
  std::size_t packet_bytes = 0;
  std::size_t damaged = 0;
  std::size_t unusable = 0;
  bool has_magnetometer = false;
};

Contents contents_of(Bytes file) {
  Contents contents;
  ReadingJoiner joiner;
  const auto on_packet = [&](const Packet& packet, std::size_t /*bytes_after*/) {
    contents.packet_bytes += packet.bytes.size();
    if (packet.set() == kStreams[kImu].set && !packet.field(kMagneticField).empty())
      contents.has_magnetometer = true;
    if (const auto reading = joiner.add(packet)) contents.readings.push_back(*reading);
  };
  PacketSplitter().feed(file, on_packet, [&] {
    ++contents.damaged;
    joiner.abandon();
  });
  joiner.abandon();
  contents.unusable = joiner.take_incomplete_count();
  return contents;
}

/// Makes one rising time of a clock that wraps or restarts.
class RisingTime {
 public:
  /// Nothing if the stream has had this time already.
  std::optional<TimeNs> of(const Reading& reading) {
    const TimeNs step_ns = reading.time.ns - last_device_ns_;
    if (step_ns < -kStepBackNs) {
      const bool wraps = reading.time.clock == Clock::tick && step_ns + kTickWrapNs < kStepBackNs;
      offset_ns_ = std::min(offset_ns_ + (wraps ? kTickWrapNs : kRestartGapNs - step_ns), kMaxTimeNs);
      restarts += wraps ? 0 : 1;
    }
    last_device_ns_ = reading.time.ns;
    const TimeNs time_ns = reading.time.ns + offset_ns_;
    if (time_ns <= last_ns_[reading.stream] || time_ns >= kMaxTimeNs) return std::nullopt;
    return last_ns_[reading.stream] = time_ns;
  }

  std::size_t restarts = 0;

 private:
  TimeNs offset_ns_ = 0;
  TimeNs last_device_ns_ = 0;
  std::array<TimeNs, kStreams.size()> last_ns_ = {kNever, kNever};
};

SensorId place_of(SensorType type, std::vector<SensorType>& sensors) {
  if (std::ranges::count(sensors, type) == 0) sensors.push_back(type);
  return static_cast<SensorId>(std::ranges::find(sensors, type) - sensors.begin());
}

}  // namespace

std::optional<Capture> read_capture(Bytes file) {
  Contents contents = contents_of(file);
  // Any long file holds a good packet by chance.
  if (2 * contents.packet_bytes <= file.size()) return std::nullopt;

  Capture capture;
  Clock clock = Clock::none;
  for (const Reading& reading : contents.readings) {
    if (reading.stream == kImu || clock == Clock::none) clock = reading.time.clock;
    if (reading.stream == kImu) break;
  }
  RisingTime rising;
  for (const Reading& reading : contents.readings) {
    const bool on_clock = clock != Clock::none && reading.time.clock == clock;
    const auto time_ns = on_clock && reading.sample ? rising.of(reading) : std::nullopt;
    if (!time_ns || !reading.sample) {
      ++contents.unusable;
      continue;
    }
    Measurement& measurement = capture.measurements.emplace_back(Measurement{*time_ns, 0, *reading.sample});
    measurement.sensor = place_of(measurement.type(), capture.sensors);
    auto* attitude = std::get_if<AttitudeSample>(&measurement.sample);
    if (attitude != nullptr && !contents.has_magnetometer) attitude->rpy_rad[2] = NAN;
  }
  std::ranges::stable_sort(capture.measurements, {}, &Measurement::time_ns);

  const auto warn = [&capture](const std::string& what, std::size_t count) {
    if (count > 0) capture.warnings.push_back(what + ": " + std::to_string(count));
  };
  warn("damaged packets", contents.damaged);
  warn("bytes outside any good packet", file.size() - contents.packet_bytes);
  warn("samples left out as invalid, incomplete or without a usable time", contents.unusable);
  warn("steps back of the device's clock, each replaced by a gap of 1 s", rising.restarts);
  if (capture.measurements.empty())
    capture.warnings.emplace_back("no packet holds force and rate, or attitude angles, with a time");
  return capture;
}

}  // namespace reckon::microstrain
