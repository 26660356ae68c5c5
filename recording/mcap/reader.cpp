#include "recording/mcap/reader.hpp"

#include <fmt/format.h>
#include <zstd.h>

namespace reckon::mcap {
namespace {

/// A stored checksum of 0 means that the writer made none.
void check_crc(std::uint32_t stored, std::uint32_t found, std::string_view of_what) {
  if (stored != 0 && stored != found) throw Damage(fmt::format("the checksum of {} is wrong", of_what));
}

/// Nothing for a kind that is of no use without seeking, or that a later version of MCAP has added.
std::optional<Record> parse_record(Opcode opcode, Bytes content) {
  Unpacker fields(content);
  switch (opcode) {
    case Opcode::channel: {
      const auto id = fields.number<std::uint16_t>();
      fields.number<std::uint16_t>();  // the schema
      const std::string_view topic = fields.text();
      fields.text();  // the encoding
      return Channel{id, topic, fields.map()};
    }
    case Opcode::message: {
      const auto channel = fields.number<std::uint16_t>();
      fields.raw(20);  // the sequence, and two times that cannot be negative as stamps can
      return Message{channel, fields.rest()};
    }
    case Opcode::attachment: {
      fields.raw(16);  // two times
      const std::string_view name = fields.text();
      fields.text();  // the media type
      const Bytes data = fields.raw(fields.number<std::uint64_t>());
      const std::uint32_t crc = checksum(content.first(content.size() - fields.rest().size()));
      check_crc(fields.number<std::uint32_t>(), crc, "an attachment");
      return Attachment{name, data};
    }
    case Opcode::metadata: {
      const std::string_view name = fields.text();
      return Metadata{name, fields.map()};
    }
    default:
      return std::nullopt;
  }
}

}  // namespace

Reader::Reader(std::istream& in, std::string name, WarningHandler warn, std::size_t max_record_bytes)
    : in_(in), name_(std::move(name)), warn_(std::move(warn)), max_record_bytes_(max_record_bytes) {
  const std::streamoff size = in_.seekg(0, std::ios::end).tellg();
  if (size < 0) throw InputError(name_, 0, "cannot read it: " + std::generic_category().message(errno));
  size_ = size;
  if (size_ >= 2 * kMagic.size()) {
    std::array<char, kMagic.size()> tail{};
    in_.seekg(-std::ssize(tail), std::ios::end).read(tail.data(), tail.size());
    was_closed_ = std::string_view(tail.data(), tail.size()) == kMagic;
  }
  in_.seekg(0);
  read(std::min<std::uint64_t>(size_, kMagic.size()), head_);
  std::string_view start = text_of(head_);
  while (!was_closed_ && start.ends_with('\0')) start.remove_suffix(1);
  if (!kMagic.starts_with(start)) throw InputError(name_, 0, "it is not an MCAP file");
}

std::optional<Record> Reader::next() {
  try {
    while (!ended_) {
      std::optional<Record> record;
      if (chunk_.rest().empty()) {
        record = read_record();
      } else {
        const auto opcode = chunk_.number<Opcode>();
        record = parse_record(opcode, chunk_.raw(chunk_.number<std::uint64_t>()));
      }
      if (record) return record;
    }
  } catch (const Damage& damage) {
    ended_ = true;
    if (was_closed_) throw InputError(located(fmt::format("it is damaged: {}", damage.what())));
    warn_(
        located(fmt::format("it was never closed, as after a power loss: {}; the last {} bytes are left out",
                            damage.what(), size_ - record_offset_)));
  }
  return std::nullopt;
}

void Reader::read(std::size_t count, std::vector<std::uint8_t>& into) {
  if (count > size_ - offset_) throw Damage("the file ends before this record does");
  into.resize(count);
  if (!in_.read(reinterpret_cast<char*>(into.data()), static_cast<std::streamsize>(count))) {
    throw InputError(located("cannot read it: the disk reports an error"));
  }
  offset_ += count;
  crc_ = checksum(into, crc_);
}

std::optional<Record> Reader::read_record() {
  record_offset_ = offset_;
  const std::uint32_t crc_before = crc_;
  read(kRecordHeadBytes, head_);
  const auto opcode = load<Opcode>(head_, 0);
  const auto length = load<std::uint64_t>(head_, 1);
  if (head_[0] == 0) throw Damage("there are zeros in place of a record");
  if (length > max_record_bytes_) throw Damage("a record is larger than the limit");
  read(length, content_);
  if (opcode == Opcode::footer) {
    check_footer(crc_before);
  } else if (opcode == Opcode::data_end) {
    check_crc(Unpacker(content_).number<std::uint32_t>(), crc_before, "all data up to here");
    in_summary_ = true;
    crc_ = 0;
  } else if (opcode == Opcode::chunk) {
    open_chunk(Unpacker(content_));
  } else if (!in_summary_) {
    return parse_record(opcode, content_);
  }
  return std::nullopt;
}

void Reader::open_chunk(Unpacker fields) {
  fields.raw(16);  // two times
  const auto size = fields.number<std::uint64_t>();
  const auto crc = fields.number<std::uint32_t>();
  const std::string_view compression = fields.text();
  Bytes records = fields.raw(fields.number<std::uint64_t>());
  if (size > max_record_bytes_) throw Damage("a chunk is larger than the limit");
  if (compression == "zstd") {
    decompressed_.resize(size);
    if (::ZSTD_decompress(decompressed_.data(), size, records.data(), records.size()) != size) {
      throw Damage("a chunk does not decompress");
    }
    records = decompressed_;
  } else if (!compression.empty()) {
    throw Damage("a chunk is compressed with " + in_quotes(compression) + ", and only zstd is read");
  }
  // Zeros from within its fields on would pass for an empty chunk without a checksum.
  if (records.size() != size) throw Damage("a chunk is not of its stated size");
  check_crc(crc, checksum(records), "a chunk");
  chunk_ = Unpacker(records);
}

void Reader::check_footer(std::uint32_t crc_before) {
  Unpacker fields(content_);
  const std::uint32_t crc = checksum(fields.raw(16), checksum(head_, crc_before));
  if (!in_summary_) throw Damage("the footer comes before the end of the data");
  check_crc(fields.number<std::uint32_t>(), crc, "the summary");
  if (!was_closed_ || size_ - offset_ != kMagic.size()) throw Damage("the footer is not the end of the file");
  ended_ = true;
}

std::string Reader::located(std::string_view cause) const {
  return reckon::located(name_, 0, fmt::format("at byte {}: {}", record_offset_, cause));
}

double Reader::progress() const {
  return size_ == 0 ? 1 : static_cast<double>(offset_) / static_cast<double>(size_);
}

}  // namespace reckon::mcap
