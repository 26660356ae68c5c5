#include "recording/xtf/packet.hpp"

#include <chrono>

namespace reckon::xtf {
namespace {

constexpr std::size_t kChannelListAt = 256;
constexpr std::size_t kChannelInfoBytes = 128;
constexpr std::size_t kSonarHeaderBytes = 256;
constexpr std::size_t kChannelHeaderBytes = 64;
constexpr std::uint8_t kIbmFloat = 1;
constexpr std::uint8_t kIeeeFloat = 5;
constexpr int kMostWeight = 32;

std::size_t channel_count(Bytes header) {
  return std::size_t{load<std::uint16_t>(header, 166)} + load<std::uint16_t>(header, 168);
}

std::optional<TimeNs> stamp_of(Bytes packet) {
  namespace time = std::chrono;
  const int year = load<std::uint16_t>(packet, 14);
  if (year < 1900 || year > 2095 || packet[18] > 23 || packet[19] > 59 || packet[20] > 60 || packet[21] > 99)
    return std::nullopt;
  const time::year_month_day date{time::year(year), time::month(packet[16]), time::day(packet[17])};
  if (!date.ok()) return std::nullopt;
  return time::nanoseconds(time::sys_days(date).time_since_epoch() + time::hours(packet[18]) +
                           time::minutes(packet[19]) + time::seconds(packet[20]) +
                           time::milliseconds(10 * packet[21]))
      .count();
}

double sample_at(Bytes samples, std::size_t k, const ChannelInfo& info) {
  if (info.sample_bytes == 1) return samples[k];
  if (info.sample_bytes == 2) return load<std::uint16_t>(samples, 2 * k);
  if (info.sample_format != kIeeeFloat) return load<std::uint32_t>(samples, 4 * k);
  const double value = std::abs(load<float>(samples, 4 * k));
  return std::isfinite(value) ? value : 0;
}

/// Samples of four bytes are scaled to fill two, and a line that is too long is averaged down.
EchoLine echoes_of(Bytes channel, const ChannelInfo& info) {
  const std::size_t count = load<std::uint32_t>(channel, 42);
  const Bytes samples = channel.subspan(kChannelHeaderBytes);
  const std::size_t stride = std::max<std::size_t>(1, (count + kMaxEchoSamples - 1) / kMaxEchoSamples);
  std::vector<double> values(count / stride);
  for (std::size_t k = 0; k < values.size() * stride; ++k) {
    const std::size_t outward = info.kind == ChannelInfo::Kind::port ? count - 1 - k : k;
    values[k / stride] += sample_at(samples, outward, info) / static_cast<double>(stride);
  }
  const double most = values.empty() ? 0 : std::ranges::max(values);
  const double unit = info.sample_bytes == 4 && most > 0 ? most / 0xFFFF : 1;
  const int weight = std::clamp<int>(load<std::int16_t>(channel, 58), -kMostWeight, kMostWeight);
  EchoLine line{load<float>(channel, 4), {}, std::ldexp(unit, -weight)};
  for (const double value : values)
    line.samples.push_back(static_cast<std::uint16_t>(std::lround(value / unit)));
  return line;
}

/// Calls `take(index, bytes)` for each channel. Returns where they end; nothing if they do not fit.
std::optional<std::size_t> walk_channels(Bytes packet, const FileHeader& header, const auto& take) {
  const std::size_t count = load<std::uint16_t>(packet, 4);
  if (count > header.channels.size()) return std::nullopt;
  std::size_t at = kSonarHeaderBytes;
  for (std::size_t k = 0; k < count; ++k) {
    if (packet.size() - at < kChannelHeaderBytes) return std::nullopt;
    const std::size_t index = load<std::uint16_t>(packet, at);
    if (index >= header.channels.size()) return std::nullopt;
    const std::uint64_t size = kChannelHeaderBytes + std::uint64_t{load<std::uint32_t>(packet, at + 42)} *
                                                         header.channels[index].sample_bytes;
    if (size > packet.size() - at) return std::nullopt;
    take(index, packet.subspan(at, size));
    at += size;
  }
  return at;
}

}  // namespace

bool ChannelInfo::is_readable() const {
  return sample_bytes == 1 || sample_bytes == 2 || (sample_bytes == 4 && sample_format != kIbmFloat);
}

std::optional<std::size_t> header_bytes(Bytes block) {
  if (block.size() < kHeaderBlockBytes || block[0] != kFileMark || channel_count(block) > kMaxChannels)
    return std::nullopt;
  const std::size_t filled = kChannelListAt + kChannelInfoBytes * channel_count(block);
  return (filled + kHeaderBlockBytes - 1) / kHeaderBlockBytes * kHeaderBlockBytes;
}

FileHeader parse_header(Bytes header) {
  FileHeader parsed{load<std::uint16_t>(header, 164) == 3};
  for (std::size_t k = 0; k < channel_count(header); ++k) {
    const Bytes info = header.subspan(kChannelListAt + k * kChannelInfoBytes);
    parsed.channels.push_back(
        {info[0] <= 2 ? static_cast<ChannelInfo::Kind>(info[0]) : ChannelInfo::Kind::other,
         load<std::uint16_t>(info, 6), info[74]});
  }
  return parsed;
}

std::optional<std::size_t> filled_bytes(Bytes packet, const FileHeader& header) {
  if (packet.size() < kSonarHeaderBytes || !stamp_of(packet)) return std::nullopt;
  return walk_channels(packet, header, [](std::size_t, Bytes) {});
}

SonarPacket parse_sonar(Bytes packet, const FileHeader& header) {
  SonarPacket sonar{.length = packet.size(),
                    .number = load<std::uint32_t>(packet, 28),
                    .time_ns = stamp_of(packet).value_or(0),
                    .navigation = {.sensor = {load<double>(packet, 160), load<double>(packet, 168)},
                                   .ship = {load<double>(packet, 128), load<double>(packet, 136)},
                                   .speed_knots = load<float>(packet, 152),
                                   .depth_m = load<float>(packet, 192),
                                   .altitude_m = load<float>(packet, 196),
                                   .pitch_deg = load<float>(packet, 204),
                                   .roll_deg = load<float>(packet, 208),
                                   .heading_deg = load<float>(packet, 212)}};
  walk_channels(packet, header, [&](std::size_t index, Bytes channel) {
    const ChannelInfo& info = header.channels[index];
    if (info.kind != ChannelInfo::Kind::other && info.is_readable())
      sonar.channels.push_back({index, echoes_of(channel, info)});
  });
  return sonar;
}

}  // namespace reckon::xtf
