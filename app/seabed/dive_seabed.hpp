#pragma once

#include "app/seabed/seabed.hpp"

namespace reckon {

class Hindsight;
class WorldFrame;
struct ReplaySummary;

/// From the points of map.ply, which `hindsight` has written.
[[nodiscard]] std::optional<GriddedSeabed> dive_seabed(Hindsight& hindsight, const WorldFrame& world,
                                                       const ReplaySummary& summary, double cell_m);

}  // namespace reckon
