#pragma once

#include <istream>
#include <optional>
#include <variant>

#include "common/input_error.hpp"
#include "recording/mcap/format.hpp"

namespace reckon::mcap {

struct Channel {
  std::uint16_t id = 0;
  std::string_view topic;
  TextMap metadata;
};
struct Message {
  std::uint16_t channel = 0;
  Bytes data;
};
struct Attachment {
  std::string_view name;
  Bytes data;
};
struct Metadata {
  std::string_view name;
  TextMap entries;
};
using Record = std::variant<Channel, Message, Attachment, Metadata>;

/// Reads an MCAP file from front to back, with one chunk in memory, and checks each checksum. It needs no
/// index. A file without its footer was never closed: it is read up to its first fault, which is a
/// warning. In any other file a fault is an InputError.
class Reader {
 public:
  /// `in` must outlive it.
  Reader(std::istream& in, std::string name, WarningHandler warn,
         std::size_t max_record_bytes = kMaxRecordBytes);

  /// Its views are valid until the next call.
  std::optional<Record> next();
  /// `cause`, with the file and the offset of the last record, or of its chunk, in front.
  [[nodiscard]] std::string located(std::string_view cause) const;
  [[nodiscard]] double progress() const;

 private:
  void read(std::size_t count, std::vector<std::uint8_t>& into);
  std::optional<Record> read_record();
  void open_chunk(Unpacker fields);
  void check_footer(std::uint32_t crc_before);

  std::istream& in_;
  std::string name_;
  WarningHandler warn_;
  std::size_t max_record_bytes_;
  std::uint64_t size_ = 0;
  std::uint64_t offset_ = 0;
  std::uint64_t record_offset_ = 0;
  std::uint32_t crc_ = 0;
  bool was_closed_ = false;
  bool in_summary_ = false;
  bool ended_ = false;
  std::vector<std::uint8_t> head_;
  std::vector<std::uint8_t> content_;
  std::vector<std::uint8_t> decompressed_;
  Unpacker chunk_;
};

}  // namespace reckon::mcap
