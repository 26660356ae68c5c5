#include "recording/mcap/images.hpp"

#include <png.h>
#include <turbojpeg.h>

#include <stdexcept>

namespace reckon::mcap {
namespace {

constexpr int kMaxSide = 8192;

/// The rows as grey or BGR: their own bytes, or those that YUYV comes to in `bgr`.
Bytes grey_or_bgr(const Pixels& pixels, std::vector<std::uint8_t>& bgr) {
  if (pixels.format != PixelFormat::yuyv) return pixels.data;
  const auto level = [](int scaled) { return static_cast<std::uint8_t>(std::clamp(scaled / 256, 0, 255)); };
  const std::size_t count = pixels.data.size() / 2;
  bgr.resize(3 * count);
  for (std::size_t k = 0; k < count; ++k) {
    const int y = 298 * (pixels.data[2 * k] - 16) + 128;
    const int u = pixels.data[k / 2 * 4 + 1] - 128;
    const int v = pixels.data[k / 2 * 4 + 3] - 128;
    bgr[3 * k] = level(y + 516 * u);
    bgr[3 * k + 1] = level(y - 100 * u - 208 * v);
    bgr[3 * k + 2] = level(y + 409 * v);
  }
  return bgr;
}

}  // namespace

bool Pixels::are_whole_rows() const {
  if (width < 1 || width > kMaxSide || height < 1 || height > kMaxSide) return false;
  const std::size_t count = static_cast<std::size_t>(width) * height;
  switch (format) {
    case PixelFormat::grey8:
      return data.size() == count;
    case PixelFormat::bgr8:
      return data.size() == 3 * count;
    case PixelFormat::yuyv:
      return width % 2 == 0 && data.size() == 2 * count;
    case PixelFormat::jpeg:
      break;
  }
  return false;
}

std::vector<std::uint8_t> png_of(const Pixels& pixels) {
  std::vector<std::uint8_t> bgr;
  const Bytes rows = grey_or_bgr(pixels, bgr);
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = pixels.width;
  image.height = pixels.height;
  image.format = pixels.format == PixelFormat::grey8 ? PNG_FORMAT_GRAY : PNG_FORMAT_BGR;
  image.flags = PNG_IMAGE_FLAG_FAST;
  // Noise grows a little under compression.
  std::vector<std::uint8_t> file(rows.size() + rows.size() / 4 + std::size_t{2} * pixels.height + 1024);
  png_alloc_size_t size = file.size();
  if (::png_image_write_to_memory(&image, file.data(), &size, 0, rows.data(), 0, nullptr) == 0) {
    throw std::runtime_error(std::string("cannot make a PNG: ") + image.message);
  }
  file.resize(size);
  return file;
}

std::vector<std::uint8_t> pnm_of(const Pixels& pixels) {
  const bool grey = pixels.format == PixelFormat::grey8;
  const std::string header =
      (grey ? "P5 " : "P6 ") + std::to_string(pixels.width) + " " + std::to_string(pixels.height) + " 255\n";
  std::vector<std::uint8_t> bgr;
  const Bytes rows = grey_or_bgr(pixels, bgr);
  std::vector<std::uint8_t> file(header.size() + rows.size());
  std::ranges::copy(rows, std::ranges::copy(header, file.begin()).out);
  for (std::size_t k = header.size(); !grey && k < file.size(); k += 3) std::swap(file[k], file[k + 2]);
  return file;
}

JpegEncoder::JpegEncoder(int quality) : quality_(quality), turbo_(::tjInitCompress(), ::tjDestroy) {
  if (!turbo_) throw std::bad_alloc();
}

Bytes JpegEncoder::encode(const Pixels& pixels) {
  const bool grey = pixels.format == PixelFormat::grey8;
  const int sampling = grey ? TJSAMP_GRAY : TJSAMP_422;
  unsigned long size = ::tjBufSize(pixels.width, pixels.height, sampling);
  jpeg_.resize(size);
  std::uint8_t* out = jpeg_.data();
  if (::tjCompress2(turbo_.get(), grey_or_bgr(pixels, bgr_).data(), pixels.width, 0, pixels.height,
                    grey ? TJPF_GRAY : TJPF_BGR, &out, &size, sampling, quality_, TJFLAG_NOREALLOC) != 0) {
    throw std::runtime_error(std::string("cannot make a JPEG: ") + ::tjGetErrorStr2(turbo_.get()));
  }
  return Bytes(jpeg_).first(size);
}

}  // namespace reckon::mcap
