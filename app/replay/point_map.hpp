#pragma once

#include <filesystem>
#include <functional>

#include "app/replay/echo_sieve.hpp"
#include "app/replay/pose_spool.hpp"
#include "estimator/window/adjuster.hpp"

namespace reckon {

/// As map.ply numbers them.
enum class PointSource : std::uint8_t { camera, sonar };

struct WorldPoint {
  Vec3 position_m = Vec3::Zero();
  Colour colour{};
  PointSource source = PointSource::camera;
};

/// The window's points and the sonars' returns. Each is kept in the body's frame, with its time, until the
/// smoothed poses can place it. Whatever grows with the dive is in the spools.
class PointMap {
 public:
  /// All arguments must outlive it.
  PointMap(const Rig& rig, Spool& points, Spool& poses);

  void add_point(const MapPoint& point);
  void add_beam(const Measurement& beam);
  /// After the last beam.
  void flush_beams();
  /// The smoothed poses, in time order.
  void add_pose(const StampedPose& pose) { poses_.add(pose); }

  /// From now on, for_each() gives only the points of these times.
  void choose(std::function<bool(TimeNs)> is_chosen) { is_chosen_ = std::move(is_chosen); }
  /// Those that have a pose at their time, in the order in which they were added.
  void for_each(const std::function<void(const WorldPoint&)>& take);

 private:
  void sift(SensorId sonar, const EchoSieve::Beam& beam);
  void keep(TimeNs time_ns, const Vec3& position_body_m, const Colour& colour, PointSource source);

  const Rig& rig_;
  Spool& points_;
  std::uint64_t count_ = 0;
  PoseSpool poses_;
  std::function<bool(TimeNs)> is_chosen_;
  /// By sensor.
  std::vector<EchoSieve> sieves_;
};

/// How many points of each PointSource.
using PointCounts = std::array<std::uint64_t, 2>;

/// Writes binary PLY, whole or not at all, and shows each point to `also`.
PointCounts write_ply(const std::filesystem::path& file, PointMap& map,
                      const std::function<void(const WorldPoint&)>& also);

}  // namespace reckon
