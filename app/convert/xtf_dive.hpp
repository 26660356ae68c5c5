#pragma once

#include "recording/dive.hpp"

namespace reckon {

/// By its extension, or by its first bytes.
[[nodiscard]] bool is_xtf_file(const std::filesystem::path& file);

/// An XTF file as a dive: a side-scan for each pair of channels, and as much navigation as the pings' headers
/// hold. Mountings and noise figures are placeholders.
[[nodiscard]] Dive open_xtf(const std::filesystem::path& file, const WarningHandler& warn);

}  // namespace reckon
