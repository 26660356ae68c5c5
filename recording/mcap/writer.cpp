#include "recording/mcap/writer.hpp"

#include <zstd.h>

namespace reckon::mcap {
namespace {

constexpr std::size_t kChunkBytes = 1 << 20;
constexpr int kZstdLevel = 1;
constexpr std::size_t kMessageFieldBytes = 22;
constexpr std::size_t kFooterFieldBytes = 20;

}  // namespace

Writer::Writer(Output& output, std::string_view library)
    : output_(output), zstd_(::ZSTD_createCCtx(), ::ZSTD_freeCCtx) {
  if (!zstd_) throw std::bad_alloc();
  emit(bytes_of(kMagic));
  emit(Opcode::header, Packer().text("").text(library));
}

std::uint16_t Writer::add_schema(std::string_view name, std::string_view encoding, Bytes data) {
  Packer schema;
  schema.u16(++schemas_).text(name).text(encoding).sized(data);
  emit(Opcode::schema, schema);
  summary_[Opcode::schema].record(Opcode::schema, schema);
  return schemas_;
}

std::uint16_t Writer::add_channel(std::uint16_t schema, std::string_view topic, std::string_view encoding,
                                  const TextMap& metadata) {
  const auto id = static_cast<std::uint16_t>(channels_.size());
  channels_.emplace_back();
  Packer channel;
  channel.u16(id).u16(schema).text(topic).text(encoding).map(metadata);
  emit(Opcode::channel, channel);
  summary_[Opcode::channel].record(Opcode::channel, channel);
  return id;
}

void Writer::add_metadata(std::string_view name, const TextMap& entries) {
  const std::uint64_t start = offset_;
  emit(Opcode::metadata, Packer().text(name).map(entries));
  summary_[Opcode::metadata_index].record(Opcode::metadata_index,
                                          Packer().u64(start).u64(offset_ - start).text(name));
  ++metadata_;
}

void Writer::add_attachment(std::string_view name, std::string_view media_type, Bytes data) {
  const std::uint64_t start = offset_;
  Packer attachment;
  attachment.u64(0).u64(0).text(name).text(media_type).u64(data.size()).raw(data);
  emit(Opcode::attachment, attachment.u32(checksum(attachment.bytes())));
  summary_[Opcode::attachment_index].record(
      Opcode::attachment_index,
      Packer().u64(start).u64(offset_ - start).u64(0).u64(0).u64(data.size()).text(name).text(media_type));
  ++attachments_;
}

void Writer::add_message(std::uint16_t channel, std::uint64_t log_time, std::uint64_t publish_time,
                         Bytes data) {
  ChannelState& state = channels_.at(channel);
  state.index.u64(log_time).u64(chunk_.size());
  chunk_.opcode(Opcode::message).u64(kMessageFieldBytes + data.size());
  chunk_.u16(channel).u32(++state.messages).u64(log_time).u64(publish_time).raw(data);
  chunk_times_.include(log_time);
  file_times_.include(log_time);
  if (chunk_.size() >= kChunkBytes) end_chunk();
}

void Writer::end_chunk() {
  if (chunk_.size() == 0) return;
  compressed_.resize(::ZSTD_compressBound(chunk_.size()));
  const std::size_t size = ::ZSTD_compressCCtx(zstd_.get(), compressed_.data(), compressed_.size(),
                                               chunk_.bytes().data(), chunk_.size(), kZstdLevel);
  if (::ZSTD_isError(size) != 0) throw std::runtime_error(::ZSTD_getErrorName(size));

  Packer fields;
  fields.u64(chunk_times_.first).u64(chunk_times_.last).u64(chunk_.size()).u32(checksum(chunk_.bytes()));
  fields.text("zstd").u64(size);
  const std::uint64_t start = offset_;
  emit(Packer().opcode(Opcode::chunk).u64(fields.size() + size).raw(fields.bytes()).bytes());
  emit(Bytes(compressed_).first(size));
  const std::uint64_t length = offset_ - start;

  Packer indexes;
  Packer index_offsets;
  for (std::size_t id = 0; id < channels_.size(); ++id) {
    Packer& index = channels_[id].index;
    if (index.size() == 0) continue;
    index_offsets.u16(id).u64(offset_ + indexes.size());
    indexes.record(Opcode::message_index, Packer().u16(id).sized(index.bytes()));
    index.clear();
  }
  emit(indexes.bytes());

  Packer entry;
  entry.u64(chunk_times_.first).u64(chunk_times_.last).u64(start).u64(length).sized(index_offsets.bytes());
  entry.u64(indexes.size()).text("zstd").u64(size).u64(chunk_.size());
  summary_[Opcode::chunk_index].record(Opcode::chunk_index, entry);
  ++chunks_;
  chunk_.clear();
  chunk_times_ = {};
}

void Writer::sync() {
  end_chunk();
  output_.sync();
}

Packer Writer::statistics() const {
  Packer counts;
  std::uint64_t messages = 0;
  for (std::size_t id = 0; id < channels_.size(); ++id) {
    counts.u16(id).u64(channels_[id].messages);
    messages += channels_[id].messages;
  }
  Packer all;
  all.u64(messages).u16(schemas_).u32(channels_.size()).u32(attachments_).u32(metadata_).u32(chunks_);
  all.u64(messages > 0 ? file_times_.first : 0).u64(file_times_.last).sized(counts.bytes());
  return all;
}

void Writer::finish() {
  // A footer on the disk then proves that the data is there too.
  sync();
  emit(Opcode::data_end, Packer().u32(crc_));
  summary_[Opcode::statistics].record(Opcode::statistics, statistics());
  crc_ = 0;
  const std::uint64_t summary_start = offset_;
  Packer offsets;
  for (const auto& [opcode, group] : summary_) {
    offsets.record(Opcode::summary_offset, Packer().opcode(opcode).u64(offset_).u64(group.size()));
    emit(group.bytes());
  }
  const std::uint64_t offsets_start = offset_;
  emit(offsets.opcode(Opcode::footer).u64(kFooterFieldBytes).u64(summary_start).u64(offsets_start).bytes());
  emit(Packer().u32(crc_).raw(bytes_of(kMagic)).bytes());
  output_.sync();
}

std::uint64_t Writer::finished_size() const {
  std::uint64_t size = offset_ + chunk_.size();
  for (const ChannelState& channel : channels_) size += channel.index.size();
  for (const auto& group : summary_) size += group.second.size();
  return size;
}

void Writer::emit(Bytes bytes) {
  output_.write(bytes);
  offset_ += bytes.size();
  crc_ = checksum(bytes, crc_);
}

void Writer::emit(Opcode opcode, const Packer& content) {
  emit(Packer().record(opcode, content).bytes());
}

}  // namespace reckon::mcap
