#include "drivers/ueye/emulated_stream.hpp"

#include <zlib.h>

#include <utility>

namespace reckon::ueye {
namespace {

constexpr std::uint32_t kStreamMagic = 0x65794575;  // "uEye"
// The header has its own checksum, so that a garbled size never makes the reader wait.
enum StreamOffset : std::size_t {
  kWidthAt = 4,
  kHeightAt = 6,
  kChannelsAt = 8,
  kHasPixelsAt = 10,
  kCountAt = 12,
  kStampAt = 20,
  kPixelsCrcAt = 28,
  kHeaderCrcAt = 32,
  kPixelsAt = 36,
};

std::uint32_t stream_crc(Bytes bytes) {
  return static_cast<std::uint32_t>(::crc32_z(0, bytes.data(), bytes.size()));
}

}  // namespace

std::vector<std::uint8_t> encode(const StreamMessage& message) {
  std::vector<std::uint8_t> bytes(kPixelsAt + message.pixels.size());
  store(bytes, 0, kStreamMagic);
  store(bytes, kWidthAt, message.width);
  store(bytes, kHeightAt, message.height);
  store(bytes, kChannelsAt, message.channels);
  bytes[kHasPixelsAt] = message.pixels.empty() ? 0 : 1;
  store(bytes, kCountAt, message.count);
  store(bytes, kStampAt, message.stamp);
  store(bytes, kPixelsCrcAt, stream_crc(message.pixels));
  store(bytes, kHeaderCrcAt, stream_crc(Bytes(bytes).first(kHeaderCrcAt)));
  std::ranges::copy(message.pixels, bytes.begin() + kPixelsAt);
  return bytes;
}

void StreamDecoder::add(Bytes bytes) {
  held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(std::exchange(used_, 0)));
  held_.insert(held_.end(), bytes.begin(), bytes.end());
}

std::optional<StreamMessage> StreamDecoder::next() {
  for (; held_.size() - used_ >= kPixelsAt; ++used_, damaged_ = true) {
    const Bytes rest = Bytes(held_).subspan(used_);
    if (load<std::uint32_t>(rest, 0) != kStreamMagic ||
        load<std::uint32_t>(rest, kHeaderCrcAt) != stream_crc(rest.first(kHeaderCrcAt))) {
      continue;
    }
    StreamMessage message{load<std::uint16_t>(rest, kWidthAt), load<std::uint16_t>(rest, kHeightAt),
                          load<std::uint16_t>(rest, kChannelsAt), load<std::uint64_t>(rest, kCountAt),
                          load<std::uint64_t>(rest, kStampAt)};
    const std::uint64_t image_size = std::uint64_t{message.width} * message.height * message.channels;
    if ((message.channels != 1 && message.channels != 3) || image_size > kMaxStreamPixelBytes) continue;
    const std::size_t size = rest[kHasPixelsAt] != 0 ? image_size : 0;
    if (rest.size() < kPixelsAt + size) break;
    message.pixels = rest.subspan(kPixelsAt, size);
    if (load<std::uint32_t>(rest, kPixelsCrcAt) != stream_crc(message.pixels)) continue;
    used_ += kPixelsAt + size;
    return message;
  }
  return std::nullopt;
}

bool StreamDecoder::take_damage() {
  return std::exchange(damaged_, false);
}

}  // namespace reckon::ueye
