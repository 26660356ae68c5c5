#pragma once

#include "station/source.hpp"

namespace reckon::station {

/// From the page's JSON. Throws an InputError.
[[nodiscard]] telemetry::Command parse_command(const std::string& text);
/// As it would be parsed.
[[nodiscard]] Json describe_command(const telemetry::Command& command);

}  // namespace reckon::station
