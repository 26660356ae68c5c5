#include "drivers/v4l2/packets.hpp"

#include <cstring>
#include <utility>

namespace reckon::v4l2 {
namespace {

constexpr std::string_view kPacketMagic = "RKV4";
constexpr std::size_t kPacketHeadBytes = 16;

/// FNV-1a.
std::uint32_t checksum_of(Bytes body) {
  std::uint32_t sum = 2166136261;
  for (const std::uint8_t byte : body) sum = (sum ^ byte) * 16777619;
  return sum;
}

template <class Write>
std::vector<std::uint8_t> make_packet(std::uint32_t size, const Write& write_body) {
  std::vector<std::uint8_t> packet(kPacketHeadBytes + size);
  const auto body = std::span(packet).subspan(kPacketHeadBytes);
  write_body(body);
  std::ranges::copy(kPacketMagic, packet.begin());
  store(packet, 4, size);
  store(packet, 8, ~size);
  store(packet, 12, checksum_of(body));
  return packet;
}

}  // namespace

std::vector<std::uint8_t> encode(const Mode& mode) {
  return make_packet(kModeBodyBytes, [&mode](std::span<std::uint8_t> body) {
    store(body, 0, mode.fourcc);
    store(body, 4, mode.width);
    store(body, 8, mode.height);
    store(body, 12, mode.rate_hz);
  });
}

std::vector<std::uint8_t> encode(const Picture& picture) {
  return make_packet(kPictureHeadBytes + picture.bytes.size(), [&picture](std::span<std::uint8_t> body) {
    store(body, 0, picture.sequence);
    store(body, 4, picture.time_ns);
    std::ranges::copy(picture.bytes, body.begin() + kPictureHeadBytes);
  });
}

std::optional<Mode> decode_mode(Bytes body) {
  if (body.size() != kModeBodyBytes) return std::nullopt;
  return Mode{load<std::uint32_t>(body, 0), load<std::uint32_t>(body, 4), load<std::uint32_t>(body, 8),
              load<double>(body, 12)};
}

Picture decode_picture(Bytes body) {
  if (body.size() < kPictureHeadBytes) return {.damaged = true};
  return {load<std::uint32_t>(body, 0), load<TimeNs>(body, 4), body.subspan(kPictureHeadBytes)};
}

PacketFramer::PacketFramer(std::size_t max_body_bytes) : held_(kPacketHeadBytes + max_body_bytes) {}

std::span<std::uint8_t> PacketFramer::room() {
  if (begin_ > 0) std::memmove(held_.data(), held_.data() + begin_, end_ - begin_);
  end_ -= std::exchange(begin_, 0);
  return std::span(held_).subspan(end_);
}

std::optional<Bytes> PacketFramer::next() {
  while (end_ - begin_ >= kPacketHeadBytes) {
    const Bytes held = Bytes(held_).subspan(begin_, end_ - begin_);
    const auto size = load<std::uint32_t>(held, 4);
    const bool has_head = text_of(held).starts_with(kPacketMagic) && load<std::uint32_t>(held, 8) == ~size &&
                          size <= held_.size() - kPacketHeadBytes;
    if (has_head) {
      if (held.size() < kPacketHeadBytes + size) break;
      const Bytes body = held.subspan(kPacketHeadBytes, size);
      if (checksum_of(body) == load<std::uint32_t>(held, 12)) {
        begin_ += kPacketHeadBytes + size;
        skipping_ = false;
        return body;
      }
    }
    // One byte only: after a hole, the next packet starts inside this one.
    ++begin_;
    if (!std::exchange(skipping_, true) || has_head) return Bytes();
  }
  return std::nullopt;
}

}  // namespace reckon::v4l2
