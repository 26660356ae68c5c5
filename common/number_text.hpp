#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/time.hpp"

namespace reckon {

[[nodiscard]] std::string_view trimmed(std::string_view text);

// Each takes the whole text or nothing, whatever the locale.
[[nodiscard]] std::optional<double> parse_double(std::string_view text);
[[nodiscard]] std::optional<std::int64_t> parse_integer(std::string_view text);

/// Appends `value` with 1 to 9 decimals. Tables at IMU rate spend most of their time here.
void append_fixed(std::string& out, double value, int decimals);
/// Appends a stamp in seconds, without the rounding of a double.
void append_seconds(std::string& out, TimeNs time_ns);

}  // namespace reckon
