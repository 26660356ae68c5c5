// What an emulated camera shows.
#pragma once

#include "common/bytes.hpp"
#include "common/frame.hpp"
#include "drivers/emulation/picture.hpp"

namespace reckon::ueye {

using reckon::decode_picture;
using reckon::PictureShape;

/// 32 upright bars, white for the set bits of `count`, with the lowest on the left.
[[nodiscard]] std::vector<std::uint8_t> pulse_pattern(std::uint32_t count, const PictureShape& shape);
/// The count in a frame of that pattern, which must be 32 pixels wide or more.
[[nodiscard]] std::uint32_t count_in_pattern(const Frame& frame);

}  // namespace reckon::ueye
