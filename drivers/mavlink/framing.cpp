#include "drivers/mavlink/framing.hpp"

namespace reckon::mavlink {
namespace {

constexpr std::uint8_t kStartV1 = 0xFE;
constexpr std::uint8_t kStartV2 = 0xFD;
constexpr std::size_t kHeaderBytesV1 = 6;
constexpr std::size_t kHeaderBytesV2 = 10;
constexpr std::size_t kChecksumBytes = 2;
constexpr std::size_t kSignatureBytes = 13;
/// The only incompatibility flag that is defined. A frame with another cannot be read.
constexpr std::uint8_t kSignedFlag = 1;

constexpr auto kChecksumTable = [] {
  std::array<std::uint16_t, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    unsigned sum = byte;
    for (int bit = 0; bit < 8; ++bit) sum = (sum >> 1) ^ ((sum & 1) != 0 ? 0x8408 : 0);
    table[byte] = static_cast<std::uint16_t>(sum);
  }
  return table;
}();

std::uint16_t add_byte(std::uint16_t sum, std::uint8_t byte) {
  return (sum >> 8) ^ kChecksumTable[(sum ^ byte) & 0xFF];
}

/// A foreign message's extra byte is not known. But only one checksum in 256 can come from any, and that
/// keeps noise from passing for a long frame and taking good ones with it.
bool checksum_fits(std::uint16_t sum, std::optional<std::uint8_t> extra, std::uint16_t stated) {
  if (extra) return add_byte(sum, *extra) == stated;
  return std::ranges::count(kChecksumTable, stated ^ (sum >> 8)) > 0;
}

}  // namespace

std::uint16_t checksum(Bytes bytes, std::uint16_t so_far) {
  for (const std::uint8_t byte : bytes) so_far = add_byte(so_far, byte);
  return so_far;
}

Bytes Framer::frame(const Message& message) {
  const Payload payload = encode(message);
  std::size_t length = payload.bytes.size();
  while (length > 1 && payload.bytes[length - 1] == 0) --length;
  frame_ = {kStartV2, static_cast<std::uint8_t>(length), 0, 0, sequence_++, system_, component_};
  store(frame_, 7, payload.id);  // Its fourth byte gives way to the payload.
  std::copy_n(payload.bytes.begin(), length, frame_.begin() + kHeaderBytesV2);
  const std::size_t end = kHeaderBytesV2 + length;
  const std::uint16_t sum = checksum(Bytes(frame_).subspan(1, end - 1));
  store(frame_, end, add_byte(sum, checksum_extra(payload.id).value_or(0)));
  return Bytes(frame_).first(end + kChecksumBytes);
}

std::optional<Packet> Parser::next(Bytes& input) {
  while (fill(3, input)) {
    const bool is_v2 = held_[0] == kStartV2 && held_[2] <= kSignedFlag;
    if (!is_v2 && held_[0] != kStartV1) {
      skip_false_start(false);
      continue;
    }
    const std::size_t header_bytes = is_v2 ? kHeaderBytesV2 : kHeaderBytesV1;
    const std::size_t end = header_bytes + held_[1];
    const std::size_t frame_bytes = end + kChecksumBytes + (is_v2 && held_[2] != 0 ? kSignatureBytes : 0);
    if (!fill(frame_bytes, input)) break;

    const auto id = static_cast<MessageId>(is_v2 ? load<std::uint32_t>(held_, 7) & 0xFFFFFF : held_[5]);
    const auto extra = checksum_extra(id);
    if (!checksum_fits(checksum(Bytes(held_).subspan(1, end - 1)), extra, load<std::uint16_t>(held_, end))) {
      skip_false_start(is_v2 && extra);
      continue;
    }
    const std::size_t sender = is_v2 ? 4 : 2;
    Packet packet{held_[sender], held_[sender + 1], held_[sender + 2], {id}, frame_bytes};
    std::copy_n(held_.begin() + header_bytes, held_[1], packet.payload.bytes.begin());
    drop(frame_bytes);
    in_step_ = true;
    return packet;
  }
  return std::nullopt;
}

void Parser::clear() {
  size_ = 0;
  in_step_ = false;
}

bool Parser::fill(std::size_t count, Bytes& input) {
  if (size_ >= count) return true;
  const std::size_t taken = std::min(count - size_, input.size());
  std::copy_n(input.begin(), taken, held_.begin() + size_);
  input = input.subspan(taken);
  size_ += taken;
  return size_ == count;
}

void Parser::drop(std::size_t count) {
  std::copy(held_.begin() + count, held_.begin() + size_, held_.begin());
  size_ -= count;
}

void Parser::skip_false_start(bool is_surely_a_frame) {
  damaged_ += in_step_ || is_surely_a_frame ? 1 : 0;
  in_step_ = false;
  std::size_t start = 1;
  while (start < size_ && held_[start] != kStartV1 && held_[start] != kStartV2) ++start;
  drop(start);
}

}  // namespace reckon::mavlink
