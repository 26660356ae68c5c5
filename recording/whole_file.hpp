#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace reckon {

/// Throws an InputError if the file cannot be read, or is larger than `max_mib` MiB.
[[nodiscard]] std::vector<std::uint8_t> read_whole_file(const std::filesystem::path& file,
                                                        std::uintmax_t max_mib);

}  // namespace reckon
