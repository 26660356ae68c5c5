#pragma once

#include "recording/dive.hpp"

namespace reckon {

/// A recording in MCAP as a dive. Its measurements come in the order in which the filter took them.
[[nodiscard]] Dive open_log_dive(const std::filesystem::path& path,
                                 const std::vector<std::filesystem::path>& parts, const DiveRequest& request,
                                 const WarningHandler& warn);

}  // namespace reckon
