#include "app/replay/hindsight.hpp"

#include "app/console.hpp"
#include "app/replay/landmark_table.hpp"
#include "estimator/mapping/track_bender.hpp"
#include "recording/tum.hpp"

namespace reckon {

Hindsight::Hindsight(const Rig& rig, const Settings& settings, const std::filesystem::path& out,
                     StageClock& clock)
    : rig_(rig),
      out_(out),
      clock_(clock),
      nodes_(out),
      shapes_(out),
      points_(out),
      poses_(out),
      smoother_(rig, settings, nodes_, shapes_),
      map_(rig, points_, poses_),
      history_(rig.sensors.size()) {}

void Hindsight::add_arrival(const Measurement& measurement) {
  if (measurement.type() != SensorType::profiler) return;
  const StageScope stage(clock_, Stage::map);
  map_.add_beam(measurement);
}

void Hindsight::add_settled(const Timeline::Entry& entry, const FusionReport& report) {
  const StageScope stage(clock_, Stage::smooth);
  smoother_.add(entry);
  if (entry.scan_goes_on) return;
  // Only the window knows what became of these.
  const SensorType type = entry.measurement.type();
  if (type != SensorType::camera && type != SensorType::profiler && type != SensorType::sidescan)
    history_.add_measurement(entry.measurement, report);
}

VisionHandlers Hindsight::vision_handlers() {
  return {[this](const MapPoint& point) { map_.add_point(point); },
          [this](const TrackedFrame& frame, const WindowUpdate& update, const WindowStatus& status) {
            note_frame(frame, update, status);
          },
          [this](const Measurement& frame) { history_.add_measurement(frame, {Outcome::dropped}); },
          {},
          [this](SensorId sensor, const Swath* swath, const std::vector<Detection>& found) {
            history_.waterfalls[sensor].add(swath, found);
          }};
}

void Hindsight::note_frame(const TrackedFrame& frame, const WindowUpdate& update,
                           const WindowStatus& status) {
  const auto note = [&](std::optional<SensorId> sensor, bool happened, Outcome outcome) {
    if (sensor && happened) history_.add_measurement({frame.time_ns, *sensor}, {outcome});
  };
  note(rig_.find(SensorType::camera), true, update.report.outcome);
  note(rig_.second_camera(), true, update.stereo ? update.report.outcome : Outcome::dropped);
  note(rig_.find(SensorType::profiler), update.beams_used > 0, Outcome::used);
  note(rig_.find(SensorType::profiler), update.beams_rejected > 0, Outcome::rejected);
  const auto is_matched = [](const Feature& feature) { return feature.second_pixel.has_value(); };
  history_.add_features(frame.time_ns, frame.features.size(), status.inliers,
                        std::ranges::count_if(frame.features, is_matched));
}

std::optional<PointCounts> Hindsight::write(std::uint64_t pose_count, const Mapper* mapper) {
  const bool has_map = rig_.has(SensorType::camera) || rig_.has(SensorType::profiler);
  clock_.enter(Stage::mapper);
  if (mapper != nullptr) history_.atlas = mapper->atlas();
  clock_.enter(Stage::smooth);
  ProgressBar bar("smoothing");
  bar.show(0);
  TumWriter smoothed(out_ / "smoothed.tum");
  double count = 0;
  FileSpool unbent(out_);
  TrackBender bender(history_.atlas.stations, rig_.tracked_point(), unbent, [&](const StampedPose& pose) {
    smoothed.write(pose);
    if (has_map) map_.add_pose(pose);
    history_.smoothed.add({pose.time_ns, pose.T_world_body.translation});
    bar.show(++count / static_cast<double>(pose_count));
  });
  smoother_.finish([&bender](const StampedPose& pose) { bender.add(pose); });
  bender.finish();
  smoothed.commit();
  if (mapper != nullptr) write_landmark_table(out_ / "landmarks.csv", history_.atlas);
  if (!has_map) return std::nullopt;

  clock_.enter(Stage::map);
  map_.flush_beams();
  return write_ply(out_ / "map.ply", map_, [this](const WorldPoint& point) {
    (point.source == PointSource::sonar ? history_.sonar_points : history_.camera_points)
        .add(point.position_m);
  });
}

}  // namespace reckon
