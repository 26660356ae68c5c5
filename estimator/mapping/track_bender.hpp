#pragma once

#include <functional>
#include <span>

#include "estimator/mapping/mapper.hpp"
#include "estimator/smoother/spool.hpp"

namespace reckon {

/// Takes the smoothed track from the filter's frame, which knows no loops, to the map's.
///
/// Each station gives a turn, about the vertical unless it has a tilt, and a shift. Between two stations
/// these are blended by the distance travelled, so the track passes through every station and has no step.
/// Beyond the ends the nearest holds, and with no station the track stays as it is.
class TrackBender {
 public:
  /// `stations`, which are in time order, and `spool` must outlive it. The spool holds one submap's poses.
  TrackBender(std::span<const Atlas::Station> stations, Vec3 tracked_point, Spool& spool,
              std::function<void(const StampedPose&)> on_pose);

  /// The body's poses, in time order. Each comes out once the next station has been passed.
  void add(const StampedPose& pose);
  void finish();

 private:
  struct Step {
    StampedPose pose;
    double travelled_m = 0;
  };
  struct Bend {
    Pose T_map_filter;
    double travelled_m = 0;
  };

  /// Gives out what lies before the next station, which is on the line through the last two poses.
  void pass_station();
  void give(const Step& step, const Bend& from, const Bend& to) const;

  std::span<const Atlas::Station> ahead_;
  Vec3 tracked_point_;
  Spool& spool_;
  std::function<void(const StampedPose&)> on_pose_;
  std::optional<Step> previous_;
  std::optional<Step> newest_;
  std::optional<Bend> passed_;
  std::uint64_t waiting_ = 0;
};

}  // namespace reckon
