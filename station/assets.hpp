#pragma once

#include <optional>
#include <string_view>

namespace reckon::station {

/// A file of the page or of its libraries, as built into the program. `path` begins with a slash.
[[nodiscard]] std::optional<std::string_view> find_asset(std::string_view path);

}  // namespace reckon::station
