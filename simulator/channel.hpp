#pragma once

#include <array>
#include <cstdint>

namespace reckon {

/// A band of light. Each is rendered by itself.
enum class Channel : std::uint8_t { red, green, blue, grey };
inline constexpr std::size_t kChannelCount = 4;

/// A channel's share of something that is given for red, green and blue. Grey is BT.601's luma.
constexpr float in_channel(const std::array<float, 3>& rgb, Channel channel) {
  return channel == Channel::grey ? 0.299F * rgb[0] + 0.587F * rgb[1] + 0.114F * rgb[2]
                                  : rgb[static_cast<std::size_t>(channel)];
}

}  // namespace reckon
