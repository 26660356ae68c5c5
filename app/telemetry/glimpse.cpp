#include "app/telemetry/glimpse.hpp"

namespace reckon {
namespace {

/// The mean of at most 4 by 4 of a square's pixels, so that a large frame costs the tracker no more.
std::uint8_t brightness_of_square(const Frame& frame, int left, int top, int side) {
  // Green stands for a colour's brightness, and YUYV has it first.
  const std::size_t pixel_bytes =
      frame.format == PixelFormat::bgr8 ? 3 : (frame.format == PixelFormat::yuyv ? 2 : 1);
  const std::size_t channel = frame.format == PixelFormat::bgr8 ? 1 : 0;
  const int step = (side + 3) / 4;
  int sum = 0;
  int count = 0;
  for (int y = top; y < std::min(top + side, frame.height); y += step) {
    for (int x = left; x < std::min(left + side, frame.width); x += step, ++count)
      sum += frame.buffer[(static_cast<std::size_t>(y) * frame.width + x) * pixel_bytes + channel];
  }
  return static_cast<std::uint8_t>(sum / count);
}

}  // namespace

Glimpse glimpse_of(const TrackedFrame& tracked, const Frame* pixels, const CameraModel& camera, int width) {
  const int side = std::max(1, (camera.width + width - 1) / width);
  Glimpse glimpse{{.time_ns = tracked.time_ns,
                   .width = std::max(1, camera.width / side),
                   .height = std::max(1, camera.height / side)}};
  Frame& small = glimpse.frame;
  for (int y = 0; pixels != nullptr && y < small.height; ++y) {
    for (int x = 0; x < small.width; ++x)
      small.buffer.push_back(brightness_of_square(*pixels, x * side, y * side, side));
  }
  small.size = small.buffer.size();
  const auto shrunk = [side](double pixel) { return static_cast<float>((pixel + 0.5) / side - 0.5); };
  for (const Feature& feature : tracked.features)
    glimpse.features_px.push_back({shrunk(feature.pixel.x()), shrunk(feature.pixel.y())});
  return glimpse;
}

}  // namespace reckon
