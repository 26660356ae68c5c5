#include "app/replay/hindsight.hpp"

#include "app/console.hpp"
#include "app/replay/landmark_table.hpp"
#include "estimator/mapping/track_bender.hpp"
#include "recording/tum.hpp"

namespace reckon {
namespace {

constexpr std::size_t kMostPieceFiles = 99;

std::filesystem::path piece_file(const std::filesystem::path& out, std::size_t place) {
  return out / ("map_piece_" + std::to_string(place + 1) + ".ply");
}

}  // namespace

void remove_map_pieces(const std::filesystem::path& out) {
  for (std::size_t place = 1; place < kMostPieceFiles; ++place)
    std::filesystem::remove(piece_file(out, place));
}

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

std::vector<Atlas::Station> Hindsight::stations() const {
  const Atlas& atlas = history_.atlas;
  if (atlas.ties.empty()) return rig_.sights_landmarks() ? atlas.stations : std::vector<Atlas::Station>();
  const Pose T_camera_point =
      rig_.sensors[rig_.find(SensorType::camera).value_or(0)].T_body_sensor.inverse() *
      Pose{Quat::Identity(), rig_.tracked_point()};
  std::vector<Atlas::Station> stations = atlas.stations;
  for (Atlas::Station& station : stations) station.has_tilt = true;
  for (const Atlas::View& view : atlas.views)
    stations.push_back({view.time_ns, view.T_world_camera * T_camera_point, {}, true});
  std::ranges::stable_sort(stations, {}, &Atlas::Station::time_ns);
  return stations;
}

void Hindsight::set_pieces_apart(std::span<const FrameStretch> stretches) {
  if (rig_.measures_travel() || !rig_.second_camera() || stretches.size() < 2) return;
  pieces_ = pieces_of(stretches, history_.atlas.ties);
  // The largest last, since it is the one that stays chosen.
  for (std::size_t place = std::min(pieces_.size(), kMostPieceFiles); place-- > 0;) {
    map_.choose([this, place](TimeNs time_ns) { return pieces_[place].holds(time_ns); });
    if (place > 0) write_ply(piece_file(out_, place), map_, [](const WorldPoint&) {});
  }
}

std::optional<PointCounts> Hindsight::write(std::uint64_t pose_count, const Mapper* mapper,
                                            std::span<const FrameStretch> stretches) {
  const bool has_map = rig_.has(SensorType::camera) || rig_.has(SensorType::profiler);
  clock_.enter(Stage::mapper);
  try {
    if (mapper != nullptr) history_.atlas = mapper->atlas();
  } catch (const std::domain_error& error) {
    unsolved_cause_ = error.what();
  }
  clock_.enter(Stage::smooth);
  ProgressBar bar("smoothing");
  bar.show(0);
  TumWriter smoothed(out_ / "smoothed.tum");
  double count = 0;
  FileSpool unbent(out_);
  const std::vector<Atlas::Station> bends = stations();
  TrackBender bender(bends, rig_.tracked_point(), unbent, [&](const StampedPose& pose) {
    smoothed.write(pose);
    if (has_map) map_.add_pose(pose);
    history_.smoothed.add({pose.time_ns, pose.T_world_body.translation});
    bar.show(++count / static_cast<double>(pose_count));
  });
  smoother_.finish([&bender](const StampedPose& pose) { bender.add(pose); });
  bender.finish();
  smoothed.commit();
  if (mapper != nullptr && rig_.sights_landmarks())
    write_landmark_table(out_ / "landmarks.csv", history_.atlas);
  if (!has_map) return std::nullopt;

  clock_.enter(Stage::map);
  map_.flush_beams();
  set_pieces_apart(stretches);
  return write_ply(out_ / "map.ply", map_, [this](const WorldPoint& point) {
    (point.source == PointSource::sonar ? history_.sonar_points : history_.camera_points)
        .add(point.position_m);
  });
}

}  // namespace reckon
