#pragma once

#include "drivers/waterlinked/message.hpp"

namespace reckon::waterlinked {

inline constexpr int kMaxJsonDepth = 16;

/// One line, without its end. It allocates nothing.
[[nodiscard]] Message decode_json(std::string_view line);

}  // namespace reckon::waterlinked
