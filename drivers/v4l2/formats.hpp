#pragma once

#include <linux/videodev2.h>

#include <algorithm>
#include <string_view>

#include "common/frame.hpp"

namespace reckon::v4l2 {

struct Format {
  std::string_view name;
  std::uint32_t fourcc;
  PixelFormat pixels;
  /// 0 if it is compressed.
  std::size_t pixel_bytes;
};

/// In order of preference: compression harms feature tracking.
inline constexpr std::array<Format, 4> kFormats = {{
    {"grey", V4L2_PIX_FMT_GREY, PixelFormat::grey8, 1},
    {"yuyv", V4L2_PIX_FMT_YUYV, PixelFormat::yuyv, 2},
    {"bgr", V4L2_PIX_FMT_BGR24, PixelFormat::bgr8, 3},
    {"mjpeg", V4L2_PIX_FMT_MJPEG, PixelFormat::jpeg, 0},
}};

/// Null if it is none of these.
constexpr const Format* format_of(std::uint32_t fourcc) {
  const auto* found = std::ranges::find(kFormats, fourcc, &Format::fourcc);
  return found == kFormats.end() ? nullptr : found;
}

/// The unit of V4L2_CID_EXPOSURE_ABSOLUTE.
inline constexpr TimeNs kExposureStepNs = 100'000;

struct Mode {
  std::uint32_t fourcc = 0;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  /// 0 if unknown.
  double rate_hz = 0;

  bool operator==(const Mode&) const = default;
  /// The most that a frame holds, as in the service's pool.
  [[nodiscard]] std::size_t max_bytes() const { return std::size_t{3} * width * height; }
};

}  // namespace reckon::v4l2
