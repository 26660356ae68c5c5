#pragma once

#include "app/evaluate/score.hpp"
#include "app/replay/pipeline.hpp"
#include "app/replay/point_map.hpp"
#include "estimator/navigation/navigator.hpp"
#include "estimator/output/pose_estimate.hpp"

namespace reckon {

struct SensorSummary {
  std::string name;
  SensorType type = SensorType::imu;
  SensorStatus status;
  std::vector<Calibration> calibration;
  FrameCounts frames;
};

/// What a replay found, for summary.json and the report.
struct ReplaySummary {
  std::string dive;
  std::vector<SensorSummary> sensors;
  std::vector<std::string> left_out;
  std::vector<std::string> warnings;
  std::uint64_t poses = 0;
  std::uint64_t valid_poses = 0;
  double duration_s = 0;
  double distance_m = 0;
  PoseEstimate last_pose;
  std::optional<Geodetic> origin;
  /// Horizontal errors against the dive's reference, where it has one.
  std::optional<Score> live_error;
  std::optional<Score> smoothed_error;
  /// How the tracks were laid onto the reference.
  Alignment alignment = Alignment::none;
  /// False where nothing tells the estimate which way is down. The errors are then those in all three axes.
  bool errors_are_horizontal = true;
  /// Where there is a camera.
  std::optional<VisionSummary> vision;
  /// Where map.ply was written.
  std::optional<PointCounts> map_points;
  /// Where nothing but the cameras tells the motion, and they have had a break.
  std::vector<MapPiece> map_pieces;
  std::vector<Atlas::Tie> ties;
  /// Where the mapper ran.
  std::optional<MapperStatus> mapping;
  bool loaded_map = false;
};

[[nodiscard]] std::string summary_json(const ReplaySummary& summary, const StageClock& clock);

}  // namespace reckon
