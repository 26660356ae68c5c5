#pragma once

#include <linux/videodev2.h>

#include <functional>
#include <memory>
#include <string>

#include "common/bytes.hpp"
#include "drivers/device_status.hpp"

namespace reckon::v4l2 {

/// The system calls on an open /dev/video*. Destroying it unmaps the buffers and closes it, which also ends
/// the streaming.
class VideoNode {
 public:
  virtual ~VideoNode() = default;
  /// ioctl(). False leaves the cause in errno.
  virtual bool control(unsigned long request, void* argument) = 0;
  /// mmap(). Empty leaves the cause in errno.
  virtual Bytes map(std::size_t length, std::uint32_t offset) = 0;
  /// poll(), until a buffer is filled or the camera is gone.
  virtual void wait(int timeout_ms) = 0;
};

/// On failure it returns null, and says why.
using NodeOpener = std::function<std::unique_ptr<VideoNode>(ShortText& problem)>;

[[nodiscard]] std::unique_ptr<VideoNode> open_kernel_node(const std::string& path, ShortText& problem);

}  // namespace reckon::v4l2
