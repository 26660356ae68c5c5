#pragma once

#include "drivers/v4l2/formats.hpp"

namespace reckon::v4l2 {

/// Grey squares of 8 pixels, which move left by one square with each frame.
constexpr std::uint8_t pattern_level(std::uint32_t x, std::uint32_t y, std::uint32_t sequence) {
  return 32 + 24 * ((x / 8 + 3 * (y / 8) + sequence) % 8);
}

/// In one of kFormats.
[[nodiscard]] std::vector<std::uint8_t> test_pattern(const Mode& mode, std::uint32_t sequence);

}  // namespace reckon::v4l2
