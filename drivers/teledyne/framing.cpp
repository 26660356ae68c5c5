#include "drivers/teledyne/framing.hpp"

#include "drivers/teledyne/wire.hpp"

namespace reckon::teledyne {
namespace {

constexpr Scan kUnfinished{Scan::Kind::unfinished};
constexpr Scan kStray{Scan::Kind::stray};

Scan scan_checksum(Bytes bytes, std::size_t summed, Scan::Kind kind) {
  if (bytes.size() < summed + 2) return kUnfinished;
  if (byte_sum(bytes.first(summed)) != load<std::uint16_t>(bytes, summed)) return {Scan::Kind::damaged};
  return {kind, summed + 2};
}

// The header is checked before the rest is awaited, or a false one would hold up the good frames behind it.
Scan scan_pd0(Bytes bytes) {
  if (bytes.size() > 1 && bytes[1] != kPd0Sync) return kStray;
  if (bytes.size() < 8) return kUnfinished;
  const std::size_t summed = load<std::uint16_t>(bytes, 2);
  const std::size_t header_size = 6 + std::size_t{2} * bytes[5];
  if (bytes[5] == 0 || summed + 2 > kMaxFrameBytes || load<std::uint16_t>(bytes, 6) > header_size + 4)
    return kStray;
  for (std::size_t place = 6; place < header_size; place += 2) {
    if (bytes.size() < place + 2) return kUnfinished;
    const std::size_t offset = load<std::uint16_t>(bytes, place);
    if (offset < header_size || offset + 2 > summed) return kStray;
  }
  return scan_checksum(bytes, summed, Scan::Kind::pd0);
}

Scan scan_pd4_or_pd5(Bytes bytes) {
  if (bytes.size() < 4) return kUnfinished;
  const std::size_t summed = (bytes[1] == 0 ? kPd4Bytes : kPd5Bytes) - 2;
  if (bytes[1] > 1 || load<std::uint16_t>(bytes, 2) != summed) return kStray;
  return scan_checksum(bytes, summed, Scan::Kind::pd4_or_pd5);
}

Scan scan_pd6_line(Bytes bytes) {
  for (std::size_t k = 1; k <= kMaxLineBytes; ++k) {
    if (k == bytes.size()) return kUnfinished;
    const std::uint8_t c = bytes[k];
    if (k > 3 && (c == '\r' || c == '\n')) return {Scan::Kind::pd6_line, k};
    const bool fits = k < 3 ? c >= 'A' && c <= 'Z' : k == 3 ? c == ',' : c >= ' ' && c <= '~' && c != ':';
    if (!fits) break;
  }
  return kStray;
}

}  // namespace

Scan scan(Bytes bytes) {
  switch (bytes[0]) {
    case kPd0Sync:
      return scan_pd0(bytes);
    case kPd4Sync:
      return scan_pd4_or_pd5(bytes);
    case ':':
      return scan_pd6_line(bytes);
    default:
      return kStray;
  }
}

Bytes Framer::append(Bytes bytes, TimeNs now_ns, int baud) {
  std::shift_left(bytes_.begin(), bytes_.begin() + end_, static_cast<std::ptrdiff_t>(first_));
  std::shift_left(began_ns_.begin(), began_ns_.begin() + end_, static_cast<std::ptrdiff_t>(first_));
  end_ -= first_;
  first_ = 0;
  for (; !bytes.empty() && end_ < kMaxFrameBytes; bytes = bytes.subspan(1), ++end_) {
    bytes_[end_] = bytes[0];
    began_ns_[end_] = now_ns - wire_time_ns(bytes.size(), baud);
  }
  return bytes;
}

}  // namespace reckon::teledyne
