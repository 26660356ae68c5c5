// What an emulated camera shows.
#pragma once

#include "common/bytes.hpp"
#include "common/frame.hpp"
#include "common/measurement_stream.hpp"

namespace reckon::ueye {

struct PictureShape {
  std::size_t width = 0;
  std::size_t height = 0;
  /// 1 for grey, 3 for blue, green, red.
  std::size_t channels = 1;

  [[nodiscard]] std::size_t size() const { return width * height * channels; }
};

/// A PNG, JPEG or binary PGM file's pixels, stretched to `shape`. Empty if it is broken, or has more than
/// 4096 by 4096 pixels.
[[nodiscard]] std::vector<std::uint8_t> decode_picture(const ImageFile& file, const PictureShape& shape);

/// 32 upright bars, white for the set bits of `count`, with the lowest on the left.
[[nodiscard]] std::vector<std::uint8_t> pulse_pattern(std::uint32_t count, const PictureShape& shape);
/// The count in a frame of that pattern, which must be 32 pixels wide or more.
[[nodiscard]] std::uint32_t count_in_pattern(const Frame& frame);

}  // namespace reckon::ueye
