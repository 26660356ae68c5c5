#include "drivers/emulation/picture.hpp"

#include "recording/image_decoder.hpp"

namespace reckon {

std::vector<std::uint8_t> decode_picture(const ImageFile& file, const PictureShape& shape) {
  constexpr int kMaxSide = 4096;
  ImageDecoder decoder(shape.channels == 3 ? ImageDecoder::Channels::bgr : ImageDecoder::Channels::grey,
                       kMaxSide);
  Frame from;
  if (!decoder.decode(file, from).empty()) return {};
  const auto width = static_cast<std::size_t>(from.width);
  const auto height = static_cast<std::size_t>(from.height);
  from.buffer.resize(from.size);
  if (width == shape.width && height == shape.height) return std::move(from.buffer);
  std::vector<std::uint8_t> pixels;
  pixels.reserve(shape.size());
  for (std::size_t y = 0; y < shape.height; ++y) {
    const std::size_t row = y * height / shape.height * width;
    for (std::size_t x = 0; x < shape.width; ++x) {
      const std::uint8_t* pixel = &from.buffer[(row + x * width / shape.width) * shape.channels];
      pixels.insert(pixels.end(), pixel, pixel + shape.channels);
    }
  }
  return pixels;
}

}  // namespace reckon
