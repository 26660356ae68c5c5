// Between the stand-in and the emulator: the host asks for a mode, again and again, and gets pictures.
// A packet is "RKV4", its body's size, that size inverted, the body's checksum, and the body.
#pragma once

#include "drivers/v4l2/stand_in.hpp"

namespace reckon::v4l2 {

inline constexpr std::size_t kModeBodyBytes = 20;
inline constexpr std::size_t kPictureHeadBytes = 12;

[[nodiscard]] std::vector<std::uint8_t> encode(const Mode& mode);
[[nodiscard]] std::vector<std::uint8_t> encode(const Picture& picture);
[[nodiscard]] std::optional<Mode> decode_mode(Bytes body);
/// Marked as damaged if it is none.
[[nodiscard]] Picture decode_picture(Bytes body);

/// Finds packets in a stream that may have holes and wrong bytes. It allocates nothing once constructed.
class PacketFramer {
 public:
  explicit PacketFramer(std::size_t max_body_bytes);

  /// Where the next bytes go. Once next() has given nothing, it is not empty.
  std::span<std::uint8_t> room();
  void added(std::size_t count) { end_ += count; }
  /// A body, which lasts until room() is called. An empty one stands for a run of damaged bytes.
  std::optional<Bytes> next();

 private:
  std::vector<std::uint8_t> held_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool skipping_ = false;
};

}  // namespace reckon::v4l2
