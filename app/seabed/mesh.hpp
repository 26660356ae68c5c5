#pragma once

#include <filesystem>

#include "app/seabed/depth_grid.hpp"

namespace reckon {

/// Binary PLY in the frame of map.ply, whole or not at all. It has a vertex in the middle of each cell with
/// a depth, and no triangle across a gap or a cliff.
void write_mesh(const std::filesystem::path& file, const DepthGrid& grid);

}  // namespace reckon
