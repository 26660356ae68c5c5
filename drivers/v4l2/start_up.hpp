#pragma once

#include "drivers/v4l2/settings.hpp"
#include "drivers/v4l2/video_node.hpp"

namespace reckon::v4l2 {

/// What the camera agreed to.
struct Stream {
  Mode mode;
  /// From the start of one row to the next.
  std::size_t stride = 0;
  /// 0 if the camera chooses it.
  TimeNs exposure_ns = 0;
  /// They last as long as the node.
  std::vector<Bytes> buffers;
  ShortText identity;
  /// What it would not do as asked, though it streams.
  ShortText notice;
};

/// Checks the device, negotiates, maps the buffers and starts it. Returns why it could not.
[[nodiscard]] ShortText start_stream(VideoNode& node, const Settings& settings, Stream& stream);

[[nodiscard]] inline v4l2_buffer capture_buffer(std::uint32_t index = 0) {
  return {.index = index, .type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};
}

}  // namespace reckon::v4l2
