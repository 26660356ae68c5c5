#include "app/service/ping_ring.hpp"

namespace reckon {
namespace {

/// About 500 pings of the usual size.
constexpr std::size_t kPingRingBytes = 4 << 20;

/// What comes before the samples. The label's kind is the number of those to port.
using PingFigures = std::array<double, 5>;

}  // namespace

PingRing::PingRing()
    : ring_(kPingRingBytes), pushed_(sizeof(PingFigures) + 2 * sizeof(std::uint16_t) * kMaxEchoSamples) {}

bool PingRing::push(TimeNs time_ns, const Ping& ping) {
  store(pushed_, 0,
        PingFigures{ping.port.range_m, ping.port.scale, ping.starboard.range_m, ping.starboard.scale,
                    ping.altitude_m});
  std::size_t size = sizeof(PingFigures);
  for (const EchoLine* side : {&ping.port, &ping.starboard}) {
    for (const std::uint16_t sample : side->samples) {
      store(pushed_, size, sample);
      size += sizeof(sample);
    }
  }
  return ring_.push(time_ns, static_cast<std::uint32_t>(ping.port.samples.size()),
                    Bytes(pushed_).first(size));
}

std::optional<TimeNs> PingRing::pop(Ping& ping) {
  const auto label = ring_.pop(popped_);
  if (!label) return std::nullopt;
  const auto figures = load<PingFigures>(popped_, 0);
  ping = {{figures[0], {}, figures[1]}, {figures[2], {}, figures[3]}, figures[4]};
  for (std::size_t at = sizeof(PingFigures); at < popped_.size(); at += sizeof(std::uint16_t)) {
    EchoLine& side = ping.port.samples.size() < label->kind ? ping.port : ping.starboard;
    side.samples.push_back(load<std::uint16_t>(popped_, at));
  }
  return label->time_ns;
}

}  // namespace reckon
