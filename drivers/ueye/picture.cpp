#include "drivers/ueye/picture.hpp"

#include <png.h>
#include <turbojpeg.h>

#include <charconv>

namespace reckon::ueye {
namespace {

constexpr std::size_t kMaxPictureSide = 4096;
constexpr std::size_t kPatternBars = 32;

struct Picture {
  PictureShape shape;
  std::vector<std::uint8_t> pixels;

  bool allocate(const PictureShape& wanted) {
    shape = wanted;
    if (std::max(shape.width, shape.height) > kMaxPictureSide || shape.size() == 0) return false;
    pixels.resize(shape.size());
    return true;
  }
};

bool read_png(Bytes file, std::size_t channels, Picture& picture) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  bool good = png_image_begin_read_from_memory(&image, file.data(), file.size()) != 0 &&
              picture.allocate({image.width, image.height, channels});
  image.format = channels == 3 ? PNG_FORMAT_BGR : PNG_FORMAT_GRAY;
  good = good && png_image_finish_read(&image, nullptr, picture.pixels.data(), 0, nullptr) != 0;
  png_image_free(&image);
  return good;
}

bool read_jpeg(Bytes file, std::size_t channels, Picture& picture) {
  const std::unique_ptr<void, int (*)(tjhandle)> decoder(tjInitDecompress(), tjDestroy);
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int colours = 0;
  return tjDecompressHeader3(decoder.get(), file.data(), file.size(), &width, &height, &subsampling,
                             &colours) == 0 &&
         picture.allocate({static_cast<std::size_t>(width), static_cast<std::size_t>(height), channels}) &&
         tjDecompress2(decoder.get(), file.data(), file.size(), picture.pixels.data(), width, 0, height,
                       channels == 3 ? TJPF_BGR : TJPF_GRAY, TJFLAG_LIMITSCANS) == 0;
}

/// Takes the next number of a PGM header off `text`; 0 if there is none.
std::size_t take_pgm_number(std::string_view& text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!text.starts_with('#')) break;
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
  std::size_t number = 0;
  text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data());
  return number;
}

bool read_pgm(Bytes file, Picture& picture) {
  std::string_view text = text_of(file);
  if (!text.starts_with("P5")) return false;
  text.remove_prefix(2);
  const PictureShape shape{take_pgm_number(text), take_pgm_number(text), 1};
  const std::size_t white = take_pgm_number(text);
  const std::size_t depth = white > 255 ? 2 : 1;
  if (white == 0 || white > 65535 || text.size() <= shape.size() * depth || !picture.allocate(shape))
    return false;
  const Bytes samples = bytes_of(text.substr(1));
  for (std::size_t k = 0; k < shape.size(); ++k) {
    const std::size_t value = depth == 2 ? load<std::uint16_t, std::endian::big>(samples, 2 * k) : samples[k];
    picture.pixels[k] = static_cast<std::uint8_t>(std::min(value, white) * 255 / white);
  }
  return true;
}

}  // namespace

std::vector<std::uint8_t> decode_picture(const ImageFile& file, const PictureShape& shape) {
  Picture from;
  const bool good = file.extension == "png"   ? read_png(file.bytes, shape.channels, from)
                    : file.extension == "pgm" ? read_pgm(file.bytes, from)
                                              : read_jpeg(file.bytes, shape.channels, from);
  if (!good) return {};
  if (from.shape.width == shape.width && from.shape.height == shape.height &&
      from.shape.channels == shape.channels)
    return std::move(from.pixels);
  std::vector<std::uint8_t> pixels;
  pixels.reserve(shape.size());
  for (std::size_t y = 0; y < shape.height; ++y) {
    const std::size_t row = y * from.shape.height / shape.height * from.shape.width;
    for (std::size_t x = 0; x < shape.width; ++x) {
      const std::size_t at = (row + x * from.shape.width / shape.width) * from.shape.channels;
      for (std::size_t c = 0; c < shape.channels; ++c)
        pixels.push_back(from.pixels[at + c % from.shape.channels]);
    }
  }
  return pixels;
}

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
