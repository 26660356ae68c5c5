#pragma once

#include "estimator/aiding/world_frame.hpp"
#include "estimator/filter/submap_link.hpp"
#include "estimator/output/pose_estimate.hpp"
#include "estimator/settings.hpp"

namespace reckon {

/// Moves the corrected pose from the filter's frame into the map's, and counts the jumps that this makes. The
/// smooth pose has been made by then, and is left alone.
class MapCorrector {
 public:
  explicit MapCorrector(const Settings& settings) : settings_(settings) {}

  void set(const MapCorrection& correction) { correction_ = correction; }
  void apply(PoseEstimate& estimate, const WorldFrame& frame);

 private:
  void count_jumps(PoseEstimate& estimate, const Pose& T_map_filter);

  Settings settings_;
  std::optional<MapCorrection> correction_;
  Pose last_T_map_filter_;
  std::uint32_t own_jumps_ = 0;
  /// The filter's count at the last jump of its own. While that stands, the last jump was this one.
  std::uint32_t filter_jumps_ = 0;
  Vec3 jump_m_ = Vec3::Zero();
  double jump_rad_ = 0;
};

}  // namespace reckon
