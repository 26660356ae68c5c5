#pragma once

#include "drivers/protocol.hpp"

namespace reckon::teledyne {

/// Of a PD0 ensemble. One with a long water profile and GPS text has about 7 kB.
inline constexpr std::size_t kMaxFrameBytes = 16384;
inline constexpr std::size_t kMaxLineBytes = 128;

/// What some bytes start with.
struct Scan {
  enum class Kind : std::uint8_t {
    unfinished,  ///< perhaps a frame, once more has come
    stray,       ///< a byte that starts no frame
    damaged,     ///< a frame's header, but a wrong checksum
    pd0,
    pd4_or_pd5,
    pd6_line,
  };

  Kind kind = Kind::stray;
  /// How far to move on. After damage that is one byte, since a good frame may start within the bad one.
  std::size_t size = 1;
};

/// `bytes` is not empty. In a PD0 ensemble that it finds, every block's offset and id lie within the frame.
[[nodiscard]] Scan scan(Bytes bytes);

/// Cuts a stream into frames of any format, and knows when each began to arrive.
class Framer {
 public:
  /// Calls `on_frame(kind, bytes, first_byte_ns)`. Returns how many frames were damaged or lost.
  template <class OnFrame>
  std::size_t feed(Bytes bytes, TimeNs now_ns, int baud, const OnFrame& on_frame) {
    std::size_t lost = 0;
    while (!bytes.empty()) {
      bytes = append(bytes, now_ns, baud);
      while (first_ < end_) {
        const Bytes rest = std::span(bytes_).first(end_).subspan(first_);
        const auto [kind, size] = scan(rest);
        if (kind == Scan::Kind::unfinished) break;
        if (kind != Scan::Kind::stray && kind != Scan::Kind::damaged) {
          in_step_ = true;
          // A USB adapter may have held back either end.
          on_frame(kind, rest.first(size),
                   std::min(began_ns_[first_], began_ns_[first_ + size - 1] - wire_time_ns(size - 1, baud)));
        } else if (rest[0] != '\r' && rest[0] != '\n') {
          lost += in_step_ || kind == Scan::Kind::damaged ? 1 : 0;
          in_step_ = false;
        }
        first_ += size;
      }
    }
    return lost;
  }

  void clear() {
    first_ = end_ = 0;
    in_step_ = false;
  }

 private:
  /// Returns what did not fit.
  Bytes append(Bytes bytes, TimeNs now_ns, int baud);

  std::array<std::uint8_t, kMaxFrameBytes> bytes_{};
  /// The latest that each byte can have begun to arrive.
  std::array<TimeNs, kMaxFrameBytes> began_ns_{};
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  bool in_step_ = false;
};

}  // namespace reckon::teledyne
