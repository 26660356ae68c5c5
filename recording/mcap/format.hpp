#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/bytes.hpp"

// The MCAP container, as https://mcap.dev/spec lays it out. Numbers are little-endian.
namespace reckon::mcap {

inline constexpr std::string_view kMagic = "\x89MCAP0\r\n";
/// The opcode, and the length of what follows.
inline constexpr std::size_t kRecordHeadBytes = 9;
/// Of a record, and of a chunk once it is decompressed.
inline constexpr std::size_t kMaxRecordBytes = std::size_t{256} << 20;

enum class Opcode : std::uint8_t {
  header = 1,
  footer,
  schema,
  channel,
  message,
  chunk,
  message_index,
  chunk_index,
  attachment,
  attachment_index,
  statistics,
  metadata,
  metadata_index,
  summary_offset,
  data_end,
};

using TextMap = std::map<std::string, std::string>;

/// CRC-32, going on from `crc`.
[[nodiscard]] std::uint32_t checksum(Bytes bytes, std::uint32_t crc = 0);

/// What is wrong with a record. The reader adds the file and the offset.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Fields, appended one after another.
class Packer {
 public:
  Packer& u16(std::uint16_t value) { return number(value); }
  Packer& u32(std::uint32_t value) { return number(value); }
  Packer& u64(std::uint64_t value) { return number(value); }
  Packer& opcode(Opcode value) { return number(value); }
  Packer& raw(Bytes more) {
    bytes_.append(text_of(more));
    return *this;
  }
  /// With its length in front, as strings, arrays and maps are.
  Packer& sized(Bytes more) { return u32(more.size()).raw(more); }
  Packer& text(std::string_view value) { return sized(bytes_of(value)); }
  Packer& map(const TextMap& entries) {
    Packer pairs;
    for (const auto& [key, value] : entries) pairs.text(key).text(value);
    return sized(pairs.bytes());
  }
  Packer& record(Opcode code, const Packer& content) {
    return opcode(code).u64(content.size()).raw(content.bytes());
  }

  [[nodiscard]] Bytes bytes() const { return bytes_of(bytes_); }
  [[nodiscard]] std::size_t size() const { return bytes_.size(); }
  void clear() { bytes_.clear(); }

 private:
  template <class Number>
  Packer& number(Number value) {
    std::array<std::uint8_t, sizeof(Number)> field{};
    store(field, 0, value);
    return raw(field);
  }

  std::string bytes_;
};

/// Fields, taken one after another. One that passes the end is Damage.
class Unpacker {
 public:
  explicit Unpacker(Bytes bytes = {}) : rest_(bytes) {}

  Bytes raw(std::uint64_t size) {
    if (size > rest_.size()) throw Damage("a field is longer than its record");
    const Bytes taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }
  template <class Number>
  Number number() {
    return load<Number>(raw(sizeof(Number)), 0);
  }
  Bytes sized() { return raw(number<std::uint32_t>()); }
  std::string_view text() { return text_of(sized()); }
  TextMap map() {
    constexpr std::size_t kMaxEntries = 1024;
    TextMap entries;
    for (Unpacker pairs(sized()); !pairs.rest().empty();) {
      const std::string key(pairs.text());
      entries[key] = pairs.text();
      if (entries.size() > kMaxEntries) throw Damage("a map has more than 1024 entries");
    }
    return entries;
  }

  [[nodiscard]] Bytes rest() const { return rest_; }

 private:
  Bytes rest_;
};

}  // namespace reckon::mcap
