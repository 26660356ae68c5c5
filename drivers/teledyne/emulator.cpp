#include "drivers/teledyne/emulator.hpp"

#include <utility>

#include "drivers/protocol.hpp"
#include "drivers/teledyne/wire.hpp"

namespace reckon::teledyne {
namespace {

constexpr double kWakingS = 0.25;
/// A unit that finds no bottom reports that, and does not fall silent as a dive does.
constexpr double kLongestGapS = 1.5;
constexpr double kSearchIntervalS = 0.5;
/// 1 January 2004, where an unset clock starts.
constexpr TimeNs kUnsetClockNs = 12418 * kDayNs;
constexpr std::size_t kHistory = 1000;

}  // namespace

void DvlEmulator::power_on(TimeNs now_ns, EmulatedPort& port) {
  console_.power_on();
  clock_.power_on(now_ns);
  baud_ = console_.baud();
  port.set_baud(baud_);
  wake(now_ns);
  ping_count_ = 0;
  last_ping_ns_ = now_ns;
  // A unit that nobody commands must have been set to start by itself.
  is_pinging_ = settings_.listen_only;
  if (is_pinging_) awake_ns_.reset();
}

void DvlEmulator::wake(TimeNs now_ns) {
  is_pinging_ = false;
  awake_ns_ = now_ns + to_ns(kWakingS);
  line_.clear();
  pending_.clear();
}

void DvlEmulator::receive(Bytes bytes, TimeNs now_ns, EmulatedPort& port) {
  for (const char c : text_of(bytes)) {
    if (awake_ns_ || !is_understood(port)) return;
    if (c == '\r') {
      end_line(now_ns, port);
    } else if (c != '\n') {
      if (line_.size() > 2 * kMaxCommandBytes) line_.erase(0, 1);
      line_ += c;
      if (!is_pinging_) send(bytes_of({&c, 1}), port);
      if (line_.ends_with("===") || line_.ends_with("+++")) wake(now_ns);
    }
  }
}

void DvlEmulator::end_line(TimeNs now_ns, EmulatedPort& port) {
  const std::string line = std::exchange(line_, {});
  if (is_pinging_) return;
  is_pinging_ = line == "CS" || line == "cs";
  last_ping_ns_ = now_ns;
  send(bytes_of(is_pinging_ ? "\r\n" : "\r\n" + console_.obey(line) + ">"), port);
  if (console_.baud() != baud_) port.set_baud(baud_ = console_.baud());
}

void DvlEmulator::measure(const Arrival& arrival, TimeNs now_ns, EmulatedPort& port) {
  const Measurement& measurement = arrival.measurement;
  const SensorType type = measurement.type();
  if (type != SensorType::dvl) {
    std::deque<Measurement>& history = type == SensorType::ahrs ? attitudes_ : depths_;
    history.push_back(measurement);
    if (history.size() > kHistory) history.pop_front();
  }
  const SensorType leading = settings_.dvl    ? SensorType::dvl
                             : settings_.ahrs ? SensorType::ahrs
                                              : SensorType::depth;
  if (!is_pinging_ || type != leading) return;
  const auto* dvl = std::get_if<DvlSample>(&measurement.sample);
  latency_ns_ = now_ns - measurement.time_ns;
  is_searching_ = false;
  queue_ping(dvl != nullptr ? *dvl : DvlSample{}, measurement.time_ns, now_ns, port);
}

void DvlEmulator::queue_ping(const DvlSample& dvl, TimeNs time_ns, TimeNs now_ns, const EmulatedPort& port) {
  PendingPing ping{dvl, time_ns, now_ns};
  // On a pty the bytes come when their last would have. The least wait lets in a depth of the same instant.
  const TimeNs wire_ns = port.is_real_wire() ? 0 : wire_time_ns(bytes_for(ping).size(), port.host_baud());
  ping.due_ns = now_ns + std::max<TimeNs>(wire_ns, 500'000);
  ping.first_byte_ns = ping.due_ns - wire_ns;
  pending_.push_back(ping);
  last_ping_ns_ = now_ns;
}

TimeNs DvlEmulator::tick(TimeNs now_ns, EmulatedPort& port) {
  if (awake_ns_ && now_ns >= *awake_ns_) {
    awake_ns_.reset();
    send(bytes_of(console_.banner() + ">"), port);
  }
  if (is_pinging_ && to_seconds(now_ns - last_ping_ns_) > (is_searching_ ? kSearchIntervalS : kLongestGapS)) {
    is_searching_ = true;
    queue_ping({}, now_ns - latency_ns_, now_ns, port);
  }
  for (; !pending_.empty() && pending_.front().due_ns <= now_ns; pending_.pop_front()) {
    // If this call is late, a real unit's timing block would say so.
    pending_.front().first_byte_ns += now_ns - pending_.front().due_ns;
    ++ping_count_;
    send(bytes_for(pending_.front()), port);
  }
  return pending_.empty() ? awake_ns_.value_or(kMaxTimeNs) : pending_.front().due_ns;
}

std::vector<std::uint8_t> DvlEmulator::bytes_for(const PendingPing& pending) const {
  Ping ping{.dvl = pending.dvl,
            .clock_ns = kUnsetClockNs + clock_.since_power_on_ns(pending.time_ns),
            .age_ns = pending.first_byte_ns - pending.time_ns,
            .number = ping_count_};
  if (const Measurement* attitude = nearest(SensorType::ahrs, pending.time_ns))
    ping.rpy_rad = std::get<AttitudeSample>(attitude->sample).rpy_rad;
  if (const Measurement* depth = nearest(SensorType::depth, pending.time_ns)) {
    const double depth_m = std::get<DepthSample>(depth->sample).depth_m;
    ping.depth_m = std::isfinite(depth_m) ? depth_m : 0;
  }
  return encode(ping, console_.output(), settings_.solution);
}

const Measurement* DvlEmulator::nearest(SensorType type, TimeNs time_ns) const {
  const std::deque<Measurement>& history = type == SensorType::ahrs ? attitudes_ : depths_;
  const auto found = std::ranges::min_element(history, {}, [time_ns](const Measurement& measurement) {
    return std::abs(measurement.time_ns - time_ns);
  });
  return found == history.end() ? nullptr : &*found;
}

bool DvlEmulator::is_understood(const EmulatedPort& port) const {
  return port.host_baud() == 0 || port.host_baud() == baud_;
}

void DvlEmulator::send(Bytes bytes, EmulatedPort& port) const {
  if (is_understood(port)) return port.send(bytes);
  std::vector<std::uint8_t> noise(bytes.begin(), bytes.end());
  for (std::uint8_t& byte : noise) byte = static_cast<std::uint8_t>(0x80 | (37 * byte));
  port.send(noise);
}

}  // namespace reckon::teledyne
