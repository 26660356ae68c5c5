#include "drivers/ueye/picture.hpp"

namespace reckon::ueye {
namespace {

constexpr std::size_t kPatternBars = 32;

}  // namespace

std::vector<std::uint8_t> pulse_pattern(std::uint32_t count, const PictureShape& shape) {
  std::vector<std::uint8_t> pixels(shape.size());
  const std::size_t row_size = shape.width * shape.channels;
  for (std::size_t k = 0; k < row_size; ++k)
    pixels[k] = (count >> (k / shape.channels * kPatternBars / shape.width) & 1) != 0 ? 255 : 0;
  for (std::size_t y = 1; y < shape.height; ++y) std::copy_n(pixels.data(), row_size, &pixels[y * row_size]);
  return pixels;
}

std::uint32_t count_in_pattern(const Frame& frame) {
  const auto width = static_cast<std::size_t>(frame.width);
  const std::size_t channels = frame.format == PixelFormat::bgr8 ? 3 : 1;
  // The last row, which a wrong pitch would shift the most.
  const Bytes row = Bytes(frame.buffer).first(frame.size).last(width * channels);
  std::uint32_t count = 0;
  for (std::size_t x = 0; x < width; ++x)
    count |= (row[x * channels] > 127 ? 1U : 0U) << (x * kPatternBars / width);
  return count;
}

}  // namespace reckon::ueye
