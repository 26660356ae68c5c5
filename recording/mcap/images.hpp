#pragma once

#include <memory>

#include "common/bytes.hpp"
#include "common/frame.hpp"

namespace reckon::mcap {

/// Rows of pixels without padding, or a JPEG file.
struct Pixels {
  PixelFormat format = PixelFormat::grey8;
  int width = 0;
  int height = 0;
  Bytes data;

  /// Whether they are rows, as many as the size and the format call for, with sides of at most 8192.
  [[nodiscard]] bool are_whole_rows() const;
};

/// Of whole rows. YUYV is taken as BT.601 with video range, and becomes RGB.
[[nodiscard]] std::vector<std::uint8_t> png_of(const Pixels& pixels);

/// The same as PGM or PPM, which takes no time to make.
[[nodiscard]] std::vector<std::uint8_t> pnm_of(const Pixels& pixels);

class JpegEncoder {
 public:
  explicit JpegEncoder(int quality);

  /// Of whole rows. Valid until the next call.
  Bytes encode(const Pixels& pixels);

 private:
  int quality_;
  std::unique_ptr<void, int (*)(void*)> turbo_;
  std::vector<std::uint8_t> bgr_;
  std::vector<std::uint8_t> jpeg_;
};

}  // namespace reckon::mcap
