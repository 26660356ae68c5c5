#include "drivers/v4l2/dive_picture.hpp"

#include "drivers/emulation/picture.hpp"
#include "recording/mcap/images.hpp"

namespace reckon::v4l2 {
namespace {

constexpr int kCameraJpegQuality = 90;

/// BT.601 with video range. Even pixels carry the blue difference, and odd ones the red.
std::vector<std::uint8_t> yuyv_of(Bytes bgr) {
  std::vector<std::uint8_t> yuyv;
  yuyv.reserve(bgr.size() / 3 * 2);
  for (std::size_t k = 0; k < bgr.size() / 3; ++k) {
    const auto mix = [&](int offset, int blue, int green, int red) {
      const int scaled = blue * bgr[3 * k] + green * bgr[3 * k + 1] + red * bgr[3 * k + 2];
      return static_cast<std::uint8_t>((256 * offset + scaled + 128) / 256);
    };
    yuyv.push_back(mix(16, 25, 129, 66));
    yuyv.push_back(k % 2 == 0 ? mix(128, 112, -74, -38) : mix(128, -18, -94, 112));
  }
  return yuyv;
}

}  // namespace

std::vector<std::uint8_t> dive_picture(const ImageFile& file, const Mode& mode) {
  const PixelFormat format = format_of(mode.fourcc)->pixels;
  if (format == PixelFormat::jpeg && text_of(file.bytes).starts_with("\xFF\xD8")) return file.bytes;
  std::vector<std::uint8_t> pixels =
      reckon::decode_picture(file, {mode.width, mode.height, format == PixelFormat::grey8 ? 1U : 3U});
  if (pixels.empty() || format == PixelFormat::grey8 || format == PixelFormat::bgr8) return pixels;
  if (format == PixelFormat::yuyv) return yuyv_of(pixels);
  mcap::JpegEncoder encoder(kCameraJpegQuality);
  const Bytes jpeg = encoder.encode(
      {PixelFormat::bgr8, static_cast<int>(mode.width), static_cast<int>(mode.height), pixels});
  return {jpeg.begin(), jpeg.end()};
}

}  // namespace reckon::v4l2
