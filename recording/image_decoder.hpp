#pragma once

#include <memory>
#include <string>

#include "common/bytes.hpp"
#include "common/frame.hpp"
#include "common/measurement_stream.hpp"

namespace reckon {

/// Turns one camera's PNG, JPEG, PGM or PPM files into grey8 or bgr8 frames. It goes by a file's content.
///
/// Each decode() returns the cause if it fails, and else nothing. A frame's buffer only ever grows.
class ImageDecoder {
 public:
  enum class Channels : std::uint8_t { as_stored, grey, bgr };

  explicit ImageDecoder(Channels channels = Channels::as_stored, int max_side = 8192);

  /// Leaves the frame's time, sensor and number as they are.
  [[nodiscard]] std::string decode(Bytes file, Frame& frame);
  [[nodiscard]] std::string decode(const ImageFile& file, Frame& frame) { return decode(file.bytes, frame); }
  /// Takes over the time, sensor and number of `jpeg`, which must be another frame.
  [[nodiscard]] std::string decode(const Frame& jpeg, Frame& frame);

 private:
  std::string shape(Frame& frame, std::size_t width, std::size_t height, bool stored_in_colour) const;
  std::string decode_png(Bytes file, Frame& frame);
  std::string decode_jpeg(Bytes file, Frame& frame);
  std::string decode_pnm(Bytes file, Frame& frame);
  void narrow_samples(Frame& frame);

  Channels channels_;
  std::size_t max_side_;
  std::unique_ptr<void, int (*)(void*)> turbo_;
  /// The samples of a 16-bit PNG.
  std::vector<std::uint8_t> wide_;
  /// How many of those bits the camera has been seen to use. Many store 10 or 12 without scaling them.
  int used_bits_ = 8;
};

}  // namespace reckon
