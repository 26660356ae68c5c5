#pragma once

#include "app/seabed/seabed.hpp"

namespace reckon {

class PointMap;
class ThinnedTrack;
class WorldFrame;
struct Rig;

[[nodiscard]] SeabedFrame seabed_frame(const Rig& rig, const WorldFrame& world, bool has_scale);

/// From the points of map.ply.
[[nodiscard]] std::optional<Seabed> dive_seabed(PointMap& map, const ThinnedTrack& track, double cell_m,
                                                const SeabedFrame& frame);

}  // namespace reckon
