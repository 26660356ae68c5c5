#include "drivers/microstrain/readings.hpp"

#include <utility>

namespace reckon::microstrain {
namespace {

// Well beyond the widest ranges that are sold.
constexpr double kMostForceG = 100;
constexpr double kMostRateRadS = 100;
constexpr double kMostAngleRad = 6.3;

std::optional<Triple> triple_in(Bytes data) {
  if (data.size() < 12) return std::nullopt;
  return Triple{load_big<float>(data, 0), load_big<float>(data, 4), load_big<float>(data, 8)};
}

bool all_within(const Triple& values, double limit) {
  return std::ranges::all_of(values, [limit](double value) { return std::abs(value) <= limit; });
}

DeviceTime time_in(const Packet& packet, const Stream& stream) {
  if (const Bytes data = packet.field(stream.time_field(Clock::week)); data.size() >= 10) {
    const auto seconds = load_big<double>(data);
    const auto week = load_big<std::uint16_t>(data, 8);
    if (seconds >= 0 && seconds <= to_seconds(kWeekNs) && week < kMaxTimeNs / kWeekNs)
      return {Clock::week, week * kWeekNs + to_ns(seconds)};
  }
  if (const Bytes data = packet.field(stream.time_field(Clock::since_start)); data.size() >= 8) {
    const auto time_ns = load_big<TimeNs>(data);
    if (time_ns >= 0 && time_ns <= kMaxTimeNs) return {Clock::since_start, time_ns};
  }
  if (const std::uint8_t tick = stream.time_field(Clock::tick); tick != 0) {
    if (const Bytes data = packet.field(tick); data.size() >= 4)
      return {Clock::tick, load_big<std::uint32_t>(data) * kTickNs};
  }
  return {};
}

std::optional<Reading> attitude_in(const Packet& packet) {
  const Bytes data = packet.field(kAnglesField);
  const auto rpy_rad = triple_in(data);
  if (!rpy_rad || data.size() < 14) return std::nullopt;
  Reading reading{kFilter, time_in(packet, kStreams[kFilter])};
  const auto [roll, pitch, yaw] = *rpy_rad;
  const bool valid = (load_big<std::uint16_t>(data, 12) & 1) != 0;
  if (valid && all_within({roll, pitch, std::isnan(yaw) ? 0 : yaw}, kMostAngleRad))
    reading.sample = AttitudeSample{*rpy_rad};
  return reading;
}

}  // namespace

std::optional<Reading> ReadingJoiner::add(const Packet& packet) {
  if (packet.set() == kStreams[kFilter].set) return attitude_in(packet);
  if (packet.set() != kStreams[kImu].set) return std::nullopt;
  return add_imu({triple_in(packet.field(kForceField)), triple_in(packet.field(kRateField)),
                  time_in(packet, kStreams[kImu])});
}

std::optional<Reading> ReadingJoiner::add_imu(const Parts& parts) {
  const bool has_time = parts.time.clock != Clock::none;
  // The newer models' time comes first, so it never completes a sample that began without it.
  const bool may_differ = held_.time.clock != Clock::none || parts.time.clock == Clock::since_start;
  const bool other_time = has_time && may_differ && held_.time.ns != parts.time.ns;
  if (other_time || (parts.force_g && held_.force_g) || (parts.rate_rad_s && held_.rate_rad_s)) abandon();

  // A sample opens with its force, or with the newer models' time. Were a tail whose head is lost to open
  // one, every later tail would be joined to the next sample's head.
  const bool is_open = held_.force_g || held_.time.clock != Clock::none;
  if (!is_open && !parts.force_g && parts.time.clock != Clock::since_start) return std::nullopt;
  if (parts.force_g) held_.force_g = parts.force_g;
  if (parts.rate_rad_s) held_.rate_rad_s = parts.rate_rad_s;
  if (has_time) held_.time = parts.time;
  if (!held_.force_g || !held_.rate_rad_s || (timed_ && held_.time.clock == Clock::none)) return std::nullopt;

  Reading reading{kImu, held_.time};
  ImuSample sample{*held_.rate_rad_s, *held_.force_g};
  for (double& force : sample.force_m_s2) force *= kStandardGravityMS2;
  if (all_within(*held_.force_g, kMostForceG) && all_within(sample.rate_rad_s, kMostRateRadS))
    reading.sample = sample;
  held_ = {};
  return reading;
}

void ReadingJoiner::abandon() {
  incomplete_ += held_.force_g || held_.rate_rad_s ? 1 : 0;
  held_ = {};
}

std::size_t ReadingJoiner::take_incomplete_count() {
  return std::exchange(incomplete_, 0);
}

}  // namespace reckon::microstrain
