#include "app/seabed/dive_seabed.hpp"

#include "app/replay/hindsight.hpp"
#include "app/replay/summary.hpp"

namespace reckon {
namespace {

SeabedFrame seabed_frame(const WorldFrame& world, const ReplaySummary& summary) {
  SeabedFrame frame{.has_position = world.has_position(),
                    .has_heading = world.has_heading(),
                    .has_scale = summary.last_pose.has_scale,
                    .is_level = summary.errors_are_horizontal,
                    .has_depth = world.has_depth()};
  if (const auto& origin = world.origin(); origin && frame.has_scale)
    frame.origin_deg = {origin->latitude_deg, origin->longitude_deg};
  return frame;
}

}  // namespace

std::optional<GriddedSeabed> dive_seabed(Hindsight& hindsight, const WorldFrame& world,
                                         const ReplaySummary& summary, double cell_m) {
  const std::vector<MapPiece>& pieces = hindsight.pieces();
  GriddingPlan plan{.cell_m = cell_m, .frame = seabed_frame(world, summary), .is_a_piece = pieces.size() > 1};
  for (const TrackPoint& point : hindsight.history().smoothed.points()) {
    // Where the other pieces lie is only a guess.
    if (plan.is_a_piece && !pieces.front().holds(point.time_ns)) continue;
    plan.track.push_back({point.position_m.x(), point.position_m.y(), point.position_m.z()});
  }
  const PointStream points = [&hindsight](const std::function<void(const SeabedPoint&)>& take) {
    hindsight.map().for_each([&take](const WorldPoint& point) {
      const Vec3& p = point.position_m;
      take({p.x(), p.y(), p.z(), point.colour, point.source != PointSource::sonar});
    });
  };
  return build_seabed(points, plan);
}

}  // namespace reckon
