// MIP's framing: two sync bytes, a set, a length, fields, and a checksum. Numbers are big-endian.
#pragma once

#include "common/bytes.hpp"

namespace reckon::microstrain {

inline constexpr std::size_t kHeaderBytes = 4;
inline constexpr std::size_t kFramingBytes = kHeaderBytes + 2;
inline constexpr std::size_t kMaxPacketBytes = kFramingBytes + 255;

template <class Number>
Number load_big(Bytes bytes, std::size_t offset = 0) {
  return load<Number, std::endian::big>(bytes, offset);
}

/// Of all that comes before it in a packet.
[[nodiscard]] std::uint16_t checksum(Bytes bytes);

/// A packet whose checksum and field lengths are right.
struct Packet {
  Bytes bytes;

  [[nodiscard]] std::uint8_t set() const { return bytes[2]; }
  /// Calls `take(descriptor, data)` for each field.
  template <class Take>
  void each_field(const Take& take) const {
    for (std::size_t at = kHeaderBytes; at + 2 < bytes.size(); at += bytes[at])
      take(bytes[at + 1], bytes.subspan(at + 2, bytes[at] - 2U));
  }
  /// The data of a field; empty if there is none.
  [[nodiscard]] Bytes field(std::uint8_t descriptor) const;
};

/// The caller keeps the payload within 255 bytes.
class PacketBuilder {
 public:
  explicit PacketBuilder(std::uint8_t set) : bytes_{0x75, 0x65, set} {}

  PacketBuilder& field(std::uint8_t descriptor) {
    field_start_ = size_;
    return add(std::uint8_t{0}).add(descriptor);
  }
  template <class Number>
  PacketBuilder& add(Number value) {
    store<Number, std::endian::big>(bytes_, size_, value);
    size_ += sizeof(Number);
    bytes_[field_start_] = static_cast<std::uint8_t>(size_ - field_start_);
    return *this;
  }
  PacketBuilder& byte(int value) { return add(static_cast<std::uint8_t>(value)); }
  /// The bytes live as long as the builder.
  Bytes finish();

 private:
  std::array<std::uint8_t, kMaxPacketBytes> bytes_;
  std::size_t size_ = kHeaderBytes;
  std::size_t field_start_ = kHeaderBytes;
};

/// Finds the packets in a stream, also those that begin inside a damaged one.
class PacketSplitter {
 public:
  /// Calls `on_packet(packet, bytes_after)` for each good packet, and `on_damage()` for each bad one.
  template <class OnPacket, class OnDamage>
  void feed(Bytes bytes, const OnPacket& on_packet, const OnDamage& on_damage) {
    for (std::size_t k = 0; k < bytes.size(); ++k) {
      held_[size_++] = bytes[k];
      for (Front front = look(); front != Front::unfinished; front = look()) {
        const std::size_t used = front == Front::packet ? front_size() : 1;
        if (front == Front::damaged) on_damage();
        if (front == Front::packet)
          on_packet(Packet{Bytes(held_).first(used)}, size_ - used + bytes.size() - k - 1);
        drop(used);
      }
    }
  }
  /// Not from within feed().
  void clear() { size_ = 0; }

 private:
  enum class Front : std::uint8_t { unfinished, stray_byte, damaged, packet };

  [[nodiscard]] Front look() const;
  [[nodiscard]] std::size_t front_size() const { return kFramingBytes + held_[3]; }
  void drop(std::size_t count);

  std::array<std::uint8_t, kMaxPacketBytes> held_{};
  std::size_t size_ = 0;
};

}  // namespace reckon::microstrain
