// The frames on the trigger board's serial line. Board and host both compile this, so it is C++11 and uses
// no standard library.
#pragma once

#include <stdint.h>

namespace reckon {
namespace bridge {

/// At 16 MHz this rate is 0.2 % off, where 115200 is 2.1 % off before the resonator adds its share.
constexpr uint32_t kBaud = 38400;
constexpr uint8_t kVersion = 1;

// Two sync bytes, version, type, the payload's size, the payload, and a CRC of all after the sync bytes.
// Every version keeps this layout, so that each side can tell that the other is of another.
constexpr uint8_t kFirstSync = 0xA5;
constexpr uint8_t kSecondSync = 0x5A;
constexpr uint8_t kHeaderSize = 5;
constexpr uint8_t kCrcSize = 2;
constexpr uint8_t kMaxFrameSize = 32;

/// CRC-16/CCITT-FALSE.
inline uint16_t crc16(const uint8_t* bytes, uint8_t count) {
  uint16_t crc = 0xFFFF;
  for (uint8_t k = 0; k < count; ++k) {
    crc ^= static_cast<uint16_t>(static_cast<uint16_t>(bytes[k]) << 8);
    for (uint8_t bit = 0; bit < 8; ++bit)
      crc = static_cast<uint16_t>((crc & 0x8000) != 0 ? (crc << 1) ^ 0x1021 : crc << 1);
  }
  return crc;
}

/// One frame. Numbers are little-endian.
struct Packet {
  uint8_t bytes[kMaxFrameSize];
  uint8_t size;

  static Packet of_type(uint8_t type) { return {{kFirstSync, kSecondSync, kVersion, type, 0}, kHeaderSize}; }
  template <class Number>
  Packet& put(Number value) {
    for (uint8_t k = 0; k < static_cast<uint8_t>(sizeof(Number)); ++k)
      bytes[size++] = static_cast<uint8_t>(value >> (8 * k));
    return *this;
  }
  /// Ends the payload.
  Packet& seal() {
    bytes[4] = static_cast<uint8_t>(size - kHeaderSize);
    return put(crc16(bytes + 2, static_cast<uint8_t>(size - 2)));
  }

  uint8_t version() const { return bytes[2]; }
  uint8_t type() const { return bytes[3]; }
  uint8_t payload_size() const { return bytes[4]; }
  /// `offset` counts from the payload's start.
  template <class Number>
  Number get(uint8_t offset) const {
    Number value = 0;
    for (uint8_t k = sizeof(Number); k > 0; --k)
      value = static_cast<Number>(value << 8 | bytes[kHeaderSize + offset + k - 1]);
    return value;
  }
};

/// Finds frames in a stream. After a false start it looks again from the very next byte, so noise costs no
/// frame that it did not touch.
class Deframer {
 public:
  /// Calls `take` with each frame that this byte completes.
  template <class Take>
  void push(uint8_t byte, const Take& take) {
    held_.bytes[held_.size++] = byte;
    while (held_.size > 0) {
      if (!may_be_frame()) {
        skip_byte();
        continue;
      }
      if (held_.size < kHeaderSize) return;
      const auto size = static_cast<uint8_t>(kHeaderSize + held_.payload_size() + kCrcSize);
      if (held_.size < size) return;
      if (held_.get<uint16_t>(held_.payload_size()) !=
          crc16(held_.bytes + 2, static_cast<uint8_t>(size - 4))) {
        skip_byte();
        continue;
      }
      Packet packet = held_;
      packet.size = size;
      drop(size);
      in_step_ = true;
      take(packet);
    }
  }

  void clear() { held_.size = 0; }
  /// How many stretches of bytes were no frame.
  uint32_t faults() const { return faults_; }

 private:
  bool may_be_frame() const {
    return held_.bytes[0] == kFirstSync && (held_.size < 2 || held_.bytes[1] == kSecondSync) &&
           (held_.size < kHeaderSize || held_.payload_size() <= kMaxFrameSize - kHeaderSize - kCrcSize);
  }
  void skip_byte() {
    if (in_step_) ++faults_;
    in_step_ = false;
    drop(1);
  }
  void drop(uint8_t count) {
    held_.size = static_cast<uint8_t>(held_.size - count);
    for (uint8_t k = 0; k < held_.size; ++k) held_.bytes[k] = held_.bytes[k + count];
  }

  Packet held_{};
  bool in_step_ = true;
  uint32_t faults_ = 0;
};

}  // namespace bridge
}  // namespace reckon
