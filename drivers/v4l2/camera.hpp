#pragma once

#include "drivers/device.hpp"
#include "drivers/v4l2/settings.hpp"
#include "drivers/v4l2/video_node.hpp"

namespace reckon::v4l2 {

/// Opens a camera, watches it, and opens it again when it fails or stalls.
class Camera : public Device {
 public:
  Camera(const Settings& settings, NodeOpener open) : settings_(settings), open_(std::move(open)) {}

  void run(const std::stop_token& stop, DeviceSink& sink) override;

 private:
  /// Until the camera fails. Returns why it did.
  ShortText capture(VideoNode& node, const std::stop_token& stop, DeviceSink& sink);

  Settings settings_;
  NodeOpener open_;
  DeviceStatus status_;
  std::uint64_t last_number_ = 0;
};

}  // namespace reckon::v4l2
