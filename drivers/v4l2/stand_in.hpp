// What stands in for the kernel where there is no camera, below the real driver.
#pragma once

#include <optional>

#include "drivers/v4l2/formats.hpp"
#include "drivers/v4l2/video_node.hpp"

namespace reckon::v4l2 {

struct Picture {
  std::uint32_t sequence = 0;
  /// The middle of the exposure.
  TimeNs time_ns = 0;
  /// Rows have no padding.
  Bytes bytes;
  bool damaged = false;
};

/// The far end of a camera's cable.
class Imager {
 public:
  virtual ~Imager() = default;
  /// The next picture, if one comes in time. Its bytes last until the next call.
  virtual std::optional<Picture> next(const Mode& mode, int timeout_ms) = 0;
  [[nodiscard]] virtual bool is_unplugged() const = 0;
};

struct CameraModel {
  /// Each with its highest rate.
  std::vector<Mode> modes;
  std::uint32_t capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
  std::uint32_t stamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC | V4L2_BUF_FLAG_TSTAMP_SRC_SOE;
  std::uint32_t row_padding = 16;
  /// A request that always fails, and its errno.
  unsigned long failing_request = 0;
  int failure = 0;
};

/// Answers as the kernel would, and like it refuses calls that are out of order.
[[nodiscard]] std::unique_ptr<VideoNode> make_stand_in(CameraModel model, std::unique_ptr<Imager> imager);

}  // namespace reckon::v4l2
