#include "drivers/imagenex/reply.hpp"

#include <cstring>
#include <utility>

namespace reckon::imagenex {
namespace {

constexpr std::size_t kCommonHeaderBytes = 12;
constexpr std::uint8_t kReplyEnd = 0xFC;
constexpr std::uint8_t kClockwiseBit = 0x40;

int load_14_bits(Bytes bytes, std::size_t offset) {
  return (bytes[offset] & 0x7F) | (bytes[offset + 1] & 0x7F) << 7;
}

void store_14_bits(std::span<std::uint8_t> bytes, std::size_t offset, int value) {
  bytes[offset] = value & 0x7F;
  bytes[offset + 1] = value >> 7 & 0x7F;
}

Reply decode_reply(Bytes frame, std::size_t header_bytes) {
  return {.kind = static_cast<char>(frame[1]),
          .head = frame[3],
          .status = frame[4],
          .position = load_14_bits(frame, 5) & 0x1FFF,
          .clockwise = (frame[6] & kClockwiseBit) != 0,
          .range_code = frame[7],
          .profile_range = load_14_bits(frame, 8),
          .echo = frame.subspan(header_bytes, frame.size() - header_bytes - 1)};
}

}  // namespace

std::vector<std::uint8_t> encode(const Reply& reply) {
  std::vector<std::uint8_t> frame = {'I', static_cast<std::uint8_t>(reply.kind), 'X', reply.head,
                                     reply.status};
  frame.resize(k831L.header_bytes + reply.echo.size() + 1);
  store_14_bits(frame, 5, reply.position);
  if (reply.clockwise) frame[6] |= kClockwiseBit;
  frame[7] = reply.range_code;
  store_14_bits(frame, 8, reply.profile_range);
  store_14_bits(frame, 10, static_cast<int>(reply.echo.size()));
  std::ranges::copy(reply.echo, &frame[k831L.header_bytes]);
  frame.back() = kReplyEnd;
  return frame;
}

std::size_t ReplyFramer::length_of(Bytes start) const {
  if (!start.empty() && start[0] != 'I') return 0;
  if (start.size() < kCommonHeaderBytes) return kCommonHeaderBytes;
  const std::size_t samples = start[1] == 'M'   ? layout_.imx_samples
                              : start[1] == 'G' ? layout_.igx_samples
                                                : 0;
  if (start[2] != 'X' || (samples == 0 && start[1] != 'P')) return 0;
  if (std::cmp_not_equal(load_14_bits(start, 10), samples)) return 0;
  const std::size_t length = layout_.header_bytes + samples + 1;
  return start.size() < length || start[length - 1] == kReplyEnd ? length : 0;
}

std::optional<Reply> ReplyFramer::next(Bytes& bytes) {
  while (true) {
    const Bytes held = Bytes(held_).subspan(begin_, end_ - begin_);
    const std::size_t length = length_of(held);
    if (length == 0) {
      // One byte only: a true reply may start inside a false one.
      ++begin_;
      if (!std::exchange(skipping_, true)) ++broken_;
    } else if (length <= held.size()) {
      begin_ += length;
      skipping_ = false;
      return decode_reply(held.first(length), layout_.header_bytes);
    } else {
      if (bytes.empty()) return std::nullopt;
      const std::size_t count = std::min(length - held.size(), bytes.size());
      std::memmove(held_.data(), held.data(), held.size());
      std::memcpy(&held_[held.size()], bytes.data(), count);
      begin_ = 0;
      end_ = held.size() + count;
      bytes = bytes.subspan(count);
    }
  }
}

}  // namespace reckon::imagenex
