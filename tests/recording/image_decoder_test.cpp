#include "recording/image_decoder.hpp"

#include <doctest/doctest.h>

#include "recording/mcap/format.hpp"
#include "recording/mcap/images.hpp"
#include "support/files.hpp"

namespace reckon::test {
namespace {

using namespace std::string_literals;
using Levels = std::vector<std::uint8_t>;

std::string big_endian(std::uint32_t value) {
  std::array<std::uint8_t, 4> bytes{};
  store<std::uint32_t, std::endian::big>(bytes, 0, value);
  return std::string(text_of(bytes));
}

std::string png_chunk(const std::string& type, const std::string& data) {
  return big_endian(data.size()) + type + data + big_endian(mcap::checksum(bytes_of(type + data)));
}

/// One row, in a deflate block that is not compressed. An interlaced row comes with its own filter bytes.
std::string png_file(std::uint32_t width, char bits, char colour_type, const std::string& row,
                     const std::string& more_chunks = "", char interlace = 0) {
  const std::string data = '\0' + row;
  std::uint32_t low = 1;
  std::uint32_t high = 0;
  for (const std::uint8_t byte : bytes_of(data)) high += low += byte;
  const auto size = static_cast<char>(data.size());
  const std::string deflated =
      "\x78\x01\x01"s + size + '\0' + static_cast<char>(~size) + '\xFF' + data + big_endian(high << 16 | low);
  return "\x89PNG\r\n\x1A\n" +
         png_chunk("IHDR", big_endian(width) + big_endian(1) + bits + colour_type + "\0\0"s + interlace) +
         more_chunks + png_chunk("IDAT", deflated) + png_chunk("IEND", "");
}

Levels levels_of(const std::string& file,
                 ImageDecoder::Channels channels = ImageDecoder::Channels::as_stored) {
  Frame frame;
  REQUIRE(ImageDecoder(channels).decode(bytes_of(file), frame) == "");
  frame.buffer.resize(frame.size);
  return frame.buffer;
}

std::string ramp_jpeg() {
  Levels ramp(std::size_t{3} * 32 * 16);
  for (std::size_t k = 0; k < ramp.size(); k += 3) ramp[k] = static_cast<std::uint8_t>(k / 3 % 32 * 8);
  return std::string(text_of(mcap::JpegEncoder(95).encode({PixelFormat::bgr8, 32, 16, ramp})));
}

}  // namespace

TEST_CASE("each kind of PNG and PGM and PPM gives its stored levels") {
  const std::vector<std::pair<std::string, Levels>> cases = {
      {png_file(2, 8, 0, "\x10\x80", png_chunk("gAMA", big_endian(100'000))), {16, 128}},
      {png_file(2, 8, 0, "\x10\0\x80"s, "", 1), {16, 128}},
      {png_file(3, 1, 0, "\xA0"), {255, 0, 255}},
      {png_file(2, 16, 0, "\x10\x7F\xFF\xFF"), {16, 255}},
      {png_file(2, 16, 0, "\x01\x07\x0F\xFF"), {16, 255}},  // 12 bits, not scaled.
      {png_file(1, 8, 4, "\x33\x01"), {51}},
      {png_file(1, 8, 2, "\1\2\3"), {3, 2, 1}},
      {png_file(1, 16, 6, "\xF1\1\2\1\3\1\4\1"), {3, 2, 241}},
      {png_file(2, 4, 3, "\x10", png_chunk("PLTE", "\1\2\3\4\5\6") + png_chunk("tRNS", "\7")),
       {6, 5, 4, 3, 2, 1}},
      {"P5\n# a note\n2 1\n255\n\n\x80", {10, 128}},
      {"P5 2 1 1023 \x03\xFF\x01\x01", {255, 64}},
      {"P2 2 1 15\n15 5\n", {255, 85}},
      {"P6 1 1 255\n\1\2\3", {3, 2, 1}}};
  for (const auto& one : cases) CHECK_MESSAGE((levels_of(one.first) == one.second), (&one - cases.data()));
  for (const std::string& red : {png_file(1, 8, 2, "\xFF\0\0"s), "P3 1 1 255 255 0 0"s})
    CHECK((levels_of(red, ImageDecoder::Channels::grey) == Levels{76}));
  CHECK((levels_of(png_file(1, 8, 0, "\7"), ImageDecoder::Channels::bgr) == Levels{7, 7, 7}));
}

TEST_CASE("a JPEG frame keeps its stamp and the buffer is used again") {
  const std::string file = ramp_jpeg();
  const Frame jpeg{5, 2, 9, 0, 0, PixelFormat::jpeg, file.size(), {file.begin(), file.end()}};
  ImageDecoder decoder;
  Frame frame;
  REQUIRE(decoder.decode(jpeg, frame) == "");
  CHECK((frame.time_ns == 5 && frame.sensor == 2 && frame.number == 9));
  CHECK((frame.width == 32 && frame.height == 16 && frame.format == PixelFormat::bgr8));
  CHECK(std::abs(frame.buffer[60] - 160) < 10);
  const std::uint8_t* const buffer = frame.buffer.data();
  CHECK(decoder.decode(bytes_of(replaced(file, "\xFF\xDA", "\1\2\xFF\xDA")), frame) == "");
  CHECK(frame.buffer.data() == buffer);
}

TEST_CASE("an image that is cut short or too large gives a cause and does no harm to the next") {
  ImageDecoder decoder;
  Frame frame;
  check_contains(decoder.decode(bytes_of(png_file(100'000, 8, 0, "\1")), frame),
                 "100000 by 1; the limit is 8192");
  check_contains(decoder.decode(bytes_of("P5 8000 8000 255 \1"), frame), "cut short");
  check_contains(decoder.decode(bytes_of("<html>"), frame), "not a PNG");
  CHECK(frame.buffer.empty());
  for (const std::string& file : {ramp_jpeg(), png_file(2, 8, 0, "\1\2"), "P6 1 1 255\n\1\2\3"s}) {
    for (std::size_t size = 0; size < file.size(); ++size) {
      REQUIRE_MESSAGE(decoder.decode(bytes_of(file).first(size), frame) != "", size);
      REQUIRE(decoder.decode(bytes_of(file), frame) == "");
    }
  }
}

}  // namespace reckon::test
