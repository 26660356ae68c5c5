#pragma once

#include <filesystem>

#include "recording/map_codec.hpp"

namespace reckon {

/// Throws an InputError for a file that is missing, foreign, newer, cut or damaged.
[[nodiscard]] MapFile read_map_file(const std::filesystem::path& file);
/// Throws an InputError unless the name is free or holds a sound map: nothing else is ever saved over.
void check_map_may_be_saved(const std::filesystem::path& file);
/// Whatever happens, even a loss of power, the name holds the old map or the new one. It throws if it fails.
void write_map_file(const std::filesystem::path& file, const MapFile& contents);

}  // namespace reckon
