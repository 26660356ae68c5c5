#include "ipc/telemetry/wire.hpp"

#include <utility>

namespace reckon::telemetry {

Packer& Packer::count(std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) buffer.push_back(static_cast<std::uint8_t>(value | 0x80));
  buffer.push_back(static_cast<std::uint8_t>(value));
  return *this;
}

Packer& Packer::step(std::int64_t value, std::int64_t& last) {
  // Unsigned, so that it wraps. The sign goes to the lowest bit.
  const std::uint64_t change =
      static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(std::exchange(last, value));
  return count((change << 1) ^ (0 - (change >> 63)));
}

Packer& Packer::single(float value) {
  buffer.resize(buffer.size() + sizeof(value));
  store(buffer, buffer.size() - sizeof(value), value);
  return *this;
}

Packer& Packer::precise(double value) {
  buffer.resize(buffer.size() + sizeof(value));
  store(buffer, buffer.size() - sizeof(value), value);
  return *this;
}

Packer& Packer::bytes(Bytes value) {
  count(value.size());
  buffer.insert(buffer.end(), value.begin(), value.end());
  return *this;
}

std::uint64_t Unpacker::count(std::uint64_t most) {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint8_t byte = take(1)[0];
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte >= 0x80) continue;
    if (value > most) break;
    return value;
  }
  throw Malformed("a number is too large");
}

std::int64_t Unpacker::step(std::int64_t& last) {
  const std::uint64_t folded = count();
  last = static_cast<std::int64_t>(static_cast<std::uint64_t>(last) + ((folded >> 1) ^ (0 - (folded & 1))));
  return last;
}

Bytes Unpacker::take(std::size_t size) {
  if (size > rest_.size()) throw Malformed("it ends too soon");
  return std::exchange(rest_, rest_.subspan(size)).first(size);
}

}  // namespace reckon::telemetry
