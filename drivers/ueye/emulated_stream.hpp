// What an emulated camera sends to the stand-in library, in place of USB.
#pragma once

#include <optional>
#include <vector>

#include "common/bytes.hpp"

namespace reckon::ueye {

constexpr std::size_t kMaxStreamPixelBytes = std::size_t{30} << 20;

struct StreamMessage {
  std::uint16_t width = 0;
  std::uint16_t height = 0;
  /// 1 or 3.
  std::uint16_t channels = 1;
  std::uint64_t count = 0;
  /// The end of the transfer on the camera's clock, in 0.1 µs.
  std::uint64_t stamp = 0;
  /// Empty in a message that only tells the sensor's size.
  Bytes pixels;
};

[[nodiscard]] std::vector<std::uint8_t> encode(const StreamMessage& message);

class StreamDecoder {
 public:
  /// Call next() until it gives nothing before adding more.
  void add(Bytes bytes);
  /// Its pixels last until the next add().
  std::optional<StreamMessage> next();
  /// Whether bytes were skipped since the last call.
  bool take_damage();

 private:
  std::vector<std::uint8_t> held_;
  std::size_t used_ = 0;
  bool damaged_ = false;
};

}  // namespace reckon::ueye
