#pragma once

#include <optional>
#include <vector>

#include "common/bytes.hpp"

namespace reckon::imagenex {

/// The models share the first 12 bytes of a reply and its last, but not what lies between.
struct ReplyLayout {
  std::size_t header_bytes;
  /// Of the replies IMX and IGX; 0 if the model lacks that one.
  std::size_t imx_samples;
  std::size_t igx_samples;
};
inline constexpr ReplyLayout k831L = {32, 250, 0};
inline constexpr ReplyLayout k852 = {12, 252, 500};
inline constexpr std::size_t kMaxReplyBytes = 513;

// The 831L's status bits.
inline constexpr std::uint8_t kRangeError = 0x01;
inline constexpr std::uint8_t kFrequencyError = 0x02;
inline constexpr std::uint8_t kSensorError = 0x04;
inline constexpr std::uint8_t kAccepted = 0x80;

// The head's position counts steps of 0.3°.
inline constexpr int kPositionsPerTurn = 1200;
inline constexpr int kCentrePosition = 600;

struct Reply {
  /// The middle letter of its magic.
  char kind = 'M';
  std::uint8_t head = 0;
  std::uint8_t status = 0;
  int position = kCentrePosition;
  bool clockwise = true;
  std::uint8_t range_code = 0;
  /// The head's own pick; 0 if it has none.
  int profile_range = 0;
  /// Sample i lies at (i + 1) / size of the full scale.
  Bytes echo;
};

/// As an 831L sends it.
[[nodiscard]] std::vector<std::uint8_t> encode(const Reply& reply);

/// Finds replies in a stream, by their magic, length and final byte: they have no checksum.
class ReplyFramer {
 public:
  explicit ReplyFramer(ReplyLayout layout) : layout_(layout) {}

  /// Takes from the front of `bytes` until it has a reply, whose echo lasts until the next call.
  std::optional<Reply> next(Bytes& bytes);
  void clear() { begin_ = end_ = 0; }
  /// Runs of bytes that were no reply.
  [[nodiscard]] std::uint64_t broken() const { return broken_; }

 private:
  /// The length of the reply that starts so, or more than it holds if too few to tell; 0 if none does.
  [[nodiscard]] std::size_t length_of(Bytes start) const;

  ReplyLayout layout_;
  std::array<std::uint8_t, kMaxReplyBytes> held_{};
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool skipping_ = false;
  std::uint64_t broken_ = 0;
};

}  // namespace reckon::imagenex
