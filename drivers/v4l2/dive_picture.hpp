#pragma once

#include "common/measurement_stream.hpp"
#include "drivers/v4l2/formats.hpp"

namespace reckon::v4l2 {

/// A dive's image in one of kFormats. A JPEG that is asked for as one stays as it is. Empty if it is broken.
[[nodiscard]] std::vector<std::uint8_t> dive_picture(const ImageFile& file, const Mode& mode);

}  // namespace reckon::v4l2
