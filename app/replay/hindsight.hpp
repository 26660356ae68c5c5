#pragma once

#include "app/replay/pipeline.hpp"
#include "app/replay/point_map.hpp"
#include "app/report/dive_history.hpp"
#include "estimator/smoother/smoother.hpp"
#include "recording/file_spool.hpp"

namespace reckon {

/// What --odometry-only skips: the smoother, the map, and what the report draws.
class Hindsight {
 public:
  /// Its working files go in `out`. The references must outlive it.
  Hindsight(const Rig& rig, const Settings& settings, const std::filesystem::path& out, StageClock& clock);

  void add_arrival(const Measurement& measurement);
  void add_settled(const Timeline::Entry& entry, const FusionReport& report);
  /// They refer to this.
  [[nodiscard]] VisionHandlers vision_handlers();

  /// Writes smoothed.tum, map.ply if the rig has a camera or a sonar, and landmarks.csv if the `mapper` has
  /// a sensor for those. Where nothing but the cameras joins the `stretches`, only the largest piece is in
  /// map.ply. Call it once.
  std::optional<PointCounts> write(std::uint64_t pose_count, const Mapper* mapper = nullptr,
                                   std::span<const FrameStretch> stretches = {});
  /// After that. Empty unless the map has fallen into pieces.
  [[nodiscard]] const std::vector<MapPiece>& pieces() const { return pieces_; }
  /// After that. Empty unless the map could not be solved, and the track is smoothed without it.
  [[nodiscard]] const std::string& unsolved_cause() const { return unsolved_cause_; }
  [[nodiscard]] DiveHistory& history() { return history_; }
  [[nodiscard]] PointMap& map() { return map_; }

 private:
  void note_frame(const TrackedFrame& frame, const WindowUpdate& update, const WindowStatus& status);
  /// The map's poses that the smoothed track must pass through.
  [[nodiscard]] std::vector<Atlas::Station> stations() const;
  void set_pieces_apart(std::span<const FrameStretch> stretches);

  const Rig& rig_;
  std::filesystem::path out_;
  StageClock& clock_;
  FileSpool nodes_;
  FileSpool shapes_;
  FileSpool points_;
  FileSpool poses_;
  Smoother smoother_;
  PointMap map_;
  DiveHistory history_;
  std::vector<MapPiece> pieces_;
  std::string unsolved_cause_;
};

/// Those of an earlier run would pass for this one's.
void remove_map_pieces(const std::filesystem::path& out);

}  // namespace reckon
