#pragma once

#include "recording/mcap/format.hpp"
#include "recording/mcap/output.hpp"

struct ZSTD_CCtx_s;

namespace reckon::mcap {

/// Writes an MCAP file with zstd chunks, every checksum and a full index. It only ever appends, so the
/// file can be read up to its last whole chunk at any moment. After an exception it is of no further use.
class Writer {
 public:
  /// `output` must outlive it.
  Writer(Output& output, std::string_view library);

  std::uint16_t add_schema(std::string_view name, std::string_view encoding, Bytes data);
  std::uint16_t add_channel(std::uint16_t schema, std::string_view topic, std::string_view encoding,
                            const TextMap& metadata);
  void add_metadata(std::string_view name, const TextMap& entries);
  void add_attachment(std::string_view name, std::string_view media_type, Bytes data);
  void add_message(std::uint16_t channel, std::uint64_t log_time, std::uint64_t publish_time, Bytes data);

  /// Ends the chunk, and syncs the output.
  void sync();
  /// Writes the summary and the footer, and syncs.
  void finish();

  [[nodiscard]] std::uint64_t written() const { return offset_; }
  /// About the most that the file would hold if it were finished now.
  [[nodiscard]] std::uint64_t finished_size() const;

 private:
  struct TimeSpan {
    std::uint64_t first = UINT64_MAX;
    std::uint64_t last = 0;

    void include(std::uint64_t time) {
      first = std::min(first, time);
      last = std::max(last, time);
    }
  };
  struct ChannelState {
    std::uint64_t messages = 0;
    /// Times and offsets in the open chunk.
    Packer index;
  };

  void emit(Bytes bytes);
  void emit(Opcode opcode, const Packer& content);
  void end_chunk();
  [[nodiscard]] Packer statistics() const;

  Output& output_;
  std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> zstd_;
  std::uint64_t offset_ = 0;
  std::uint32_t crc_ = 0;
  std::vector<ChannelState> channels_;
  Packer chunk_;
  TimeSpan chunk_times_;
  TimeSpan file_times_;
  std::vector<std::uint8_t> compressed_;
  /// The summary's records, which must be grouped by their kind.
  std::map<Opcode, Packer> summary_;
  std::uint16_t schemas_ = 0;
  std::uint32_t attachments_ = 0;
  std::uint32_t metadata_ = 0;
  std::uint32_t chunks_ = 0;
};

}  // namespace reckon::mcap
