// A dive's image as an emulated camera sees it.
#pragma once

#include "common/measurement_stream.hpp"

namespace reckon {

struct PictureShape {
  std::size_t width = 0;
  std::size_t height = 0;
  /// 1 for grey, 3 for blue, green, red.
  std::size_t channels = 1;

  [[nodiscard]] std::size_t size() const { return width * height * channels; }
};

/// A PNG, JPEG, PGM or PPM file's pixels, stretched to `shape`. Empty if it is broken, or has more than 4096
/// by 4096 pixels.
[[nodiscard]] std::vector<std::uint8_t> decode_picture(const ImageFile& file, const PictureShape& shape);

}  // namespace reckon
