#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

#include "app/seabed/seabed.hpp"

namespace reckon {

/// Writes depth.tif and mesh.ply. Without a seabed it removes them: an earlier run's would pass for this
/// one's.
void write_seabed_files(const std::filesystem::path& folder, const std::optional<GriddedSeabed>& seabed);

/// For summary.json.
[[nodiscard]] nlohmann::ordered_json seabed_json(const GriddedSeabed& seabed);

}  // namespace reckon
