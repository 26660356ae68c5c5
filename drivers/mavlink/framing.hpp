// MAVLink's frames: writing version 2, and finding either version in a stream.
#pragma once

#include "drivers/mavlink/messages.hpp"

namespace reckon::mavlink {

/// Header, payload, checksum and signature.
inline constexpr std::size_t kMaxFrameBytes = 10 + 255 + 2 + 13;

[[nodiscard]] std::uint16_t checksum(Bytes bytes, std::uint16_t so_far = 0xFFFF);

struct Packet {
  std::uint8_t sequence = 0;
  std::uint8_t system = 0;
  std::uint8_t component = 0;
  Payload payload;
  std::size_t frame_bytes = 0;
};

/// Frames the messages of one component, and numbers them.
class Framer {
 public:
  Framer(std::uint8_t system, std::uint8_t component) : system_(system), component_(component) {}

  /// The bytes hold until the next call.
  Bytes frame(const Message& message);

 private:
  std::uint8_t system_;
  std::uint8_t component_;
  std::uint8_t sequence_ = 0;
  std::array<std::uint8_t, kMaxFrameBytes> frame_{};
};

/// After a false start it searches on from the next byte, so damage costs only the frames that it touches. A
/// signature is passed over, and not verified.
class Parser {
 public:
  /// Takes bytes off the front of `input` until it has a frame. Nothing once they are used up.
  std::optional<Packet> next(Bytes& input);
  void clear();
  /// It runs on across clear(). Joining a stream in the middle of a frame is no damage.
  [[nodiscard]] std::uint64_t damaged() const { return damaged_; }

 private:
  bool fill(std::size_t count, Bytes& input);
  void drop(std::size_t count);
  void skip_false_start(bool is_surely_a_frame);

  std::array<std::uint8_t, kMaxFrameBytes> held_{};
  std::size_t size_ = 0;
  /// The last byte that it let go of was the end of a good frame.
  bool in_step_ = false;
  std::uint64_t damaged_ = 0;
};

}  // namespace reckon::mavlink
