#pragma once

#include <vector>

#include "common/measurement.hpp"

namespace reckon {

enum class PixelFormat : std::uint8_t { grey8, bgr8, yuyv, jpeg };

/// A camera's image, in a buffer that was sized at the start. Rows have no padding.
struct Frame {
  /// The middle of the exposure. The two frames of a stereo pair have the same time.
  TimeNs time_ns = 0;
  SensorId sensor = 0;
  /// The trigger pulse's number, or else the camera's own count.
  std::uint64_t number = 0;
  int width = 0;
  int height = 0;
  PixelFormat format = PixelFormat::grey8;
  /// How much of `buffer` is the image.
  std::size_t size = 0;
  std::vector<std::uint8_t> buffer;
};

}  // namespace reckon
