#include "app/seabed/dive_seabed.hpp"

#include "app/replay/point_map.hpp"
#include "app/report/dive_history.hpp"
#include "estimator/aiding/world_frame.hpp"

namespace reckon {

SeabedFrame seabed_frame(const Rig& rig, const WorldFrame& world, bool has_scale) {
  SeabedFrame frame{
      .has_scale = has_scale,
      .is_level = !rig.has(SensorType::camera) || rig.has(SensorType::imu) || rig.has(SensorType::ahrs) ||
                  rig.start.has_value(),
      .has_depth = world.has_depth()};
  if (const auto& origin = world.origin(); origin && world.has_position() && world.has_heading() && has_scale)
    frame.origin_deg = {origin->latitude_deg, origin->longitude_deg};
  return frame;
}

std::optional<Seabed> dive_seabed(PointMap& map, const ThinnedTrack& track, double cell_m,
                                  const SeabedFrame& frame) {
  SeabedPlan plan{cell_m, frame};
  for (const TrackPoint& point : track.points())
    plan.track.push_back({point.position_m.x(), point.position_m.y(), point.position_m.z()});
  const PointStream points = [&map](const std::function<void(const SeabedPoint&)>& take) {
    map.for_each([&take](const WorldPoint& point) {
      const Vec3& p = point.position_m;
      take({p.x(), p.y(), p.z(), point.colour, point.source != PointSource::sonar});
    });
  };
  return build_seabed(points, plan);
}

}  // namespace reckon
