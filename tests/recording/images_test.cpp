#include "recording/mcap/images.hpp"

#include <doctest/doctest.h>
#include <png.h>
#include <turbojpeg.h>

namespace reckon::test {
namespace {

constexpr int kSide = 16;
using Rgb = std::array<int, 3>;

Rgb first_pixel_of_png(Bytes file) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  REQUIRE(::png_image_begin_read_from_memory(&image, file.data(), file.size()) != 0);
  REQUIRE(image.width == kSide);
  image.format = PNG_FORMAT_RGB;
  std::vector<std::uint8_t> rgb(std::size_t{3} * image.width * image.height);
  REQUIRE(::png_image_finish_read(&image, nullptr, rgb.data(), 0, nullptr) != 0);
  return {rgb[0], rgb[1], rgb[2]};
}

Rgb first_pixel_of_jpeg(Bytes file) {
  const std::unique_ptr<void, int (*)(void*)> turbo(::tjInitDecompress(), ::tjDestroy);
  std::vector<std::uint8_t> rgb(std::size_t{3} * kSide * kSide);
  REQUIRE(::tjDecompress2(turbo.get(), file.data(), file.size(), rgb.data(), kSide, 0, kSide, TJPF_RGB, 0) ==
          0);
  return {rgb[0], rgb[1], rgb[2]};
}

}  // namespace

TEST_CASE("each pixel format keeps its colour as PNG and as JPEG") {
  struct Case {
    PixelFormat format;
    std::vector<std::uint8_t> two_pixels;
    Rgb rgb;
  };
  // The YUYV is BT.601's pure red.
  for (const Case& one : {Case{PixelFormat::grey8, {77, 77}, {77, 77, 77}},
                          Case{PixelFormat::bgr8, {10, 120, 240, 10, 120, 240}, {240, 120, 10}},
                          Case{PixelFormat::yuyv, {81, 90, 81, 240}, {255, 0, 0}}}) {
    std::vector<std::uint8_t> rows;
    for (int k = 0; k < kSide * kSide / 2; ++k)
      rows.insert(rows.end(), one.two_pixels.begin(), one.two_pixels.end());
    const mcap::Pixels pixels{one.format, kSide, kSide, rows};
    REQUIRE(pixels.are_whole_rows());
    CHECK(first_pixel_of_png(mcap::png_of(pixels)) == one.rgb);
    const Rgb jpeg = first_pixel_of_jpeg(mcap::JpegEncoder(90).encode(pixels));
    for (std::size_t k = 0; k < 3; ++k) CHECK(std::abs(jpeg[k] - one.rgb[k]) <= 3);
  }
}

}  // namespace reckon::test
