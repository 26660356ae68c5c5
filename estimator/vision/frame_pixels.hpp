#pragma once

#include <array>
#include <opencv2/core.hpp>

#include "common/frame.hpp"

namespace reckon::vision {

/// False for JPEG, and for a buffer too short for the frame's size.
[[nodiscard]] bool has_raw_pixels(const Frame& frame);

/// The mean brightness of each square of `factor` pixels a side. A remainder at the right or bottom is left
/// out. Floats keep the precision that averaging gains in a dim image.
void shrink_to_grey(const Frame& frame, int factor, cv::Mat1f& grey);

/// Red, green and blue of the nearest pixel.
[[nodiscard]] std::array<std::uint8_t, 3> colour_at(const Frame& frame, double x, double y);

}  // namespace reckon::vision
