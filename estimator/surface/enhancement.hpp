#pragma once

#include <opencv2/core.hpp>

namespace reckon::surface {

/// Evens out the lamps' light, raises local contrast, and removes the noise that this raises too.
[[nodiscard]] cv::Mat1b enhance(const cv::Mat1f& grey);

}  // namespace reckon::surface
