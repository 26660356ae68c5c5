#include "drivers/microstrain/packet.hpp"

#include <cstring>

namespace reckon::microstrain {

std::uint16_t checksum(Bytes bytes) {
  std::uint8_t sum = 0;
  std::uint8_t sum_of_sums = 0;
  for (const std::uint8_t byte : bytes) {
    sum += byte;
    sum_of_sums += sum;
  }
  return static_cast<std::uint16_t>(sum << 8 | sum_of_sums);
}

Bytes Packet::field(std::uint8_t descriptor) const {
  Bytes found;
  each_field([&](std::uint8_t each, Bytes data) {
    if (each == descriptor) found = data;
  });
  return found;
}

Bytes PacketBuilder::finish() {
  bytes_[3] = static_cast<std::uint8_t>(size_ - kHeaderBytes);
  store<std::uint16_t, std::endian::big>(bytes_, size_, checksum(Bytes(bytes_).first(size_)));
  return Bytes(bytes_).first(size_ + 2);
}

PacketSplitter::Front PacketSplitter::look() const {
  if ((size_ > 0 && held_[0] != 0x75) || (size_ > 1 && held_[1] != 0x65)) return Front::stray_byte;
  if (size_ < kHeaderBytes || size_ < front_size()) return Front::unfinished;
  const std::size_t end = front_size() - 2;
  if (checksum(Bytes(held_).first(end)) != load_big<std::uint16_t>(held_, end)) return Front::damaged;
  std::size_t at = kHeaderBytes;
  while (at < end && held_[at] >= 2) at += held_[at];
  return at == end ? Front::packet : Front::damaged;
}

void PacketSplitter::drop(std::size_t count) {
  size_ -= count;
  std::memmove(held_.data(), held_.data() + count, size_);
}

}  // namespace reckon::microstrain
