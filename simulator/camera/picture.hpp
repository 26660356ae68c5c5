#pragma once

#include "common/measurement_stream.hpp"

namespace reckon {

/// Rows of grey values, or of red, green and blue.
struct Picture {
  int width = 0;
  int height = 0;
  int channels = 1;
  std::vector<std::uint8_t> values;

  /// As a PGM or PPM file.
  [[nodiscard]] ImageFile file() const {
    const std::string header =
        (channels == 1 ? "P5\n" : "P6\n") + std::to_string(width) + " " + std::to_string(height) + "\n255\n";
    ImageFile image{channels == 1 ? "pgm" : "ppm", {header.begin(), header.end()}};
    image.bytes.insert(image.bytes.end(), values.begin(), values.end());
    return image;
  }
};

}  // namespace reckon
