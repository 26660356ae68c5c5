#include "drivers/v4l2/test_pattern.hpp"

#include <bit>
#include <utility>

namespace reckon::v4l2 {
namespace {

/// A grey baseline JPEG whose blocks are flat, and so need no transform: each is its DC term alone.
class FlatBlockJpeg {
 public:
  FlatBlockJpeg(std::uint32_t width, std::uint32_t height) {
    add({0xFF, 0xD8});
    // A quantiser of 8 makes the DC term the level itself, less 128.
    add({0xFF, 0xDB, 0, 67, 0});
    bytes_.resize(bytes_.size() + 64, 8);
    add({0xFF, 0xC0, 0, 11, 8, height >> 8, height, width >> 8, width, 1, 1, 0x11, 0});
    // A DC difference's length, 0 to 8, is coded as itself in four bits.
    add({0xFF, 0xC4, 0, 28, 0x00, 0, 0, 0, 9, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8});
    // The one AC code is a 0 bit, for the end of the block.
    add({0xFF, 0xC4, 0, 20, 0x10, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
    add({0xFF, 0xDA, 0, 8, 1, 1, 0, 0, 63, 0});
  }

  void add_block(int level) {
    const int difference = level - std::exchange(last_level_, level);
    const auto length = static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(difference))));
    add_bits(length, 4);
    add_bits(difference < 0 ? difference - 1 : difference, length);
    add_bits(0, 1);
  }

  std::vector<std::uint8_t> finish() {
    while (free_bits_ > 0) add_bits(1, 1);
    add({0xFF, 0xD9});
    return std::move(bytes_);
  }

 private:
  void add(std::initializer_list<std::uint32_t> values) {
    for (const std::uint32_t value : values) bytes_.push_back(value & 0xFF);
  }

  void add_bits(int value, int count) {
    while (count-- > 0) {
      if (free_bits_ == 0) {
        bytes_.push_back(0);
        free_bits_ = 8;
      }
      bytes_.back() |= (value >> count & 1) << --free_bits_;
      if (bytes_.back() == 0xFF) bytes_.push_back(0);  // Or it would open a marker.
    }
  }

  std::vector<std::uint8_t> bytes_;
  int free_bits_ = 0;
  int last_level_ = 128;
};

}  // namespace

std::vector<std::uint8_t> test_pattern(const Mode& mode, std::uint32_t sequence) {
  const Format& format = *format_of(mode.fourcc);
  if (format.pixels == PixelFormat::jpeg) {
    FlatBlockJpeg jpeg(mode.width, mode.height);
    for (std::uint32_t y = 0; y < mode.height; y += 8) {
      for (std::uint32_t x = 0; x < mode.width; x += 8) jpeg.add_block(pattern_level(x, y, sequence));
    }
    return jpeg.finish();
  }
  // YUYV's colour bytes stay neutral.
  std::vector<std::uint8_t> image(format.pixel_bytes * mode.width * mode.height, 128);
  const std::size_t level_bytes = format.pixels == PixelFormat::yuyv ? 1 : format.pixel_bytes;
  std::uint8_t* pixel = image.data();
  for (std::uint32_t y = 0; y < mode.height; ++y) {
    for (std::uint32_t x = 0; x < mode.width; ++x, pixel += format.pixel_bytes)
      std::fill_n(pixel, level_bytes, pattern_level(x, y, sequence));
  }
  return image;
}

}  // namespace reckon::v4l2
