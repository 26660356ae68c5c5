#pragma once

#include "drivers/device.hpp"
#include "drivers/v4l2/start_up.hpp"

namespace reckon::v4l2 {

/// Turns the filled buffers of one stream into frames. It allocates nothing.
class FrameReader {
 public:
  /// Frames are numbered on from `last_number`, which outlives it and the stream.
  FrameReader(const Settings& settings, const Stream& stream, std::uint64_t& last_number)
      : settings_(settings), stream_(stream), format_(*format_of(stream.mode.fourcc)), number_(last_number) {}

  /// Returns what is wrong with the buffer; empty if nothing is.
  std::string_view read(const v4l2_buffer& buffer, TimeNs arrival_ns, DeviceSink& sink);
  [[nodiscard]] bool stamps_by_arrival() const { return by_arrival_; }

 private:
  void count(std::uint32_t sequence, DeviceSink& sink);
  TimeNs time_of(const v4l2_buffer& buffer, TimeNs arrival_ns);

  const Settings& settings_;
  const Stream& stream_;
  const Format& format_;
  std::uint64_t& number_;
  std::optional<std::uint32_t> last_sequence_;
  bool by_arrival_ = false;
};

}  // namespace reckon::v4l2
