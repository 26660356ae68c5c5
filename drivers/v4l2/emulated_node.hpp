#pragma once

#include "drivers/link/address.hpp"
#include "drivers/v4l2/formats.hpp"
#include "drivers/v4l2/video_node.hpp"

namespace reckon::v4l2 {

/// The stand-in, with its pictures from the emulator at `address`. It has just the mode that is wanted.
[[nodiscard]] std::unique_ptr<VideoNode> open_emulated_node(const LinkAddress& address, Mode wanted,
                                                            ShortText& problem);

}  // namespace reckon::v4l2
