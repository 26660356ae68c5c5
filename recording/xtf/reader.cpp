#include "recording/xtf/reader.hpp"

#include <fmt/format.h>

namespace reckon::xtf {
namespace {

constexpr std::size_t kReadBytes = 1 << 16;
constexpr std::uint8_t kSonarType = 0;
constexpr std::uint64_t kMaxDamageWarnings = 10;

}  // namespace

Reader::Reader(std::istream& in, std::string name, WarningHandler warn)
    : in_(in), name_(std::move(name)), warn_(std::move(warn)) {
  const auto size = header_bytes(peek(0, kHeaderBlockBytes));
  if (!size || peek(0, *size).size() < *size) {
    throw InputError(
        name_, 0,
        fmt::format("it does not begin with a whole XTF header of at most {} channels", kMaxChannels));
  }
  header_ = parse_header(peek(0, *size));
  offset_ = sound_until_ = *size;
}

std::optional<SonarPacket> Reader::next() {
  while (!peek(offset_, 1).empty()) {
    const auto framing = framing_at(offset_);
    // In the midst of damage or padding, only a sonar packet has enough structure to be believed.
    const bool is_believed = framing && (framing->filled ? !is_cut_short(*framing) : offset_ == sound_until_);
    if (!is_believed) {
      ++offset_;
      continue;
    }
    tell_of_damage(false);
    const std::uint64_t at = offset_;
    sound_until_ = at + framing->length;
    // The padding is searched too, in case the length is what is damaged.
    offset_ = at + framing->filled.value_or(framing->length);
    if (!framing->filled) continue;
    SonarPacket packet = parse_sonar(Bytes(window_).subspan(at - window_at_, framing->length), header_);
    packet.offset = at;
    return packet;
  }
  tell_of_damage(true);
  sound_until_ = offset_;
  return std::nullopt;
}

Bytes Reader::peek(std::uint64_t at, std::size_t count) {
  if (const std::size_t behind = offset_ - window_at_; behind > kReadBytes && 2 * behind > window_.size()) {
    window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(behind));
    window_at_ = offset_;
  }
  const std::size_t start = at - window_at_;
  while (window_.size() < start + count && in_) {
    const std::size_t size = window_.size();
    window_.resize(size + kReadBytes);
    in_.read(reinterpret_cast<char*>(window_.data() + size), kReadBytes);
    window_.resize(size + static_cast<std::size_t>(in_.gcount()));
    if (in_.bad()) throw InputError(name_, 0, "cannot read it");
  }
  const Bytes rest = Bytes(window_).subspan(std::min(start, window_.size()));
  return rest.first(std::min(count, rest.size()));
}

bool Reader::is_boundary(std::uint64_t at) {
  const Bytes mark = peek(at, sizeof(kPacketMark));
  return mark.size() < sizeof(kPacketMark) || load<std::uint16_t>(mark, 0) == kPacketMark;
}

std::optional<Reader::Framing> Reader::framing_at(std::uint64_t at) {
  const Bytes start = peek(at, kPacketStartBytes);
  if (start.size() < kPacketStartBytes || load<std::uint16_t>(start, 0) != kPacketMark) return std::nullopt;
  const bool is_sonar = start[2] == kSonarType;
  const std::size_t length = load<std::uint32_t>(start, 10);
  if (length < kPacketStartBytes || length > kMaxPacketBytes) return std::nullopt;
  const Bytes packet = peek(at, length);
  if (packet.size() < length) return std::nullopt;
  if (!is_sonar) return is_boundary(at + length) ? std::optional(Framing{length}) : std::nullopt;
  const auto filled = filled_bytes(packet, header_);
  return filled ? std::optional(Framing{length, filled}) : std::nullopt;
}

bool Reader::is_cut_short(const Framing& framing) {
  if (is_boundary(offset_ + framing.length)) return false;
  for (std::size_t within = 1; within < framing.filled; ++within) {
    const auto inner = framing_at(offset_ + within);
    if (inner && inner->filled) return true;
  }
  return false;
}

void Reader::tell_of_damage(bool at_end) {
  if (offset_ <= sound_until_ || ++damages_ > kMaxDamageWarnings) return;
  warn_(located(name_, 0,
                fmt::format("the {} bytes from byte {} on are {}, and are passed over{}",
                            offset_ - sound_until_, sound_until_, at_end ? "cut off or damaged" : "damaged",
                            damages_ == kMaxDamageWarnings ? "; further damage is not told" : "")));
}

}  // namespace reckon::xtf
