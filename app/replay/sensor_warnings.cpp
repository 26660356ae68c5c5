#include "app/replay/sensor_warnings.hpp"

#include <fmt/format.h>

#include "app/key_at_fault.hpp"
#include "common/sample_table.hpp"
#include "estimator/geometry/lens.hpp"

namespace reckon {
namespace {

/// A sound pair finds most of its features in both images.
constexpr double kLeastMatchedShare = 0.1;

[[noreturn]] void refuse_camera(const Dive& dive, SensorId camera, std::string_view key,
                                const std::string& cause) {
  dive.sensor_keys.at(camera).require(key).fail(
      fmt::format("{}. `--without {}` replays the rest", cause, dive.rig.sensors[camera].name));
}

std::string why_unused(const Rig& rig, SensorType type) {
  if (type != SensorType::camera)
    return "the motion comes from one sensor, the first IMU or else the first gyro";
  const std::string first = in_quotes(rig.sensors[rig.find(type).value()].name);
  if (const auto second = rig.second_camera()) {
    return fmt::format("one pair of cameras is tracked, and that is {} with {}", first,
                       in_quotes(rig.sensors[*second].name));
  }
  return fmt::format(
      "by its T_BS it makes no stereo pair with {}, for which it must sit 5 mm or more from it and look "
      "within "
      "45 degrees of the same way",
      first);
}

/// Returns whether it has found a cause for frames that were not used.
bool warn_about_frames(const Dive& dive, SensorId id, const ReplaySummary& summary,
                       const WarningHandler& warn) {
  const FrameCounts& frames = summary.sensors[id].frames;
  bool told = false;
  const auto tell = [&](std::uint64_t count, std::string_view what) {
    if (count == 0) return;
    warn(fmt::format("{}: {} of {} frames {}", in_quotes(summary.sensors[id].name), count, frames.arrived,
                     what));
    told = true;
  };
  tell(frames.empty, dive.parts.empty()
                         ? "were skipped, since their images are missing"
                         : "have only their stamps in the recording; it is replayed without them");
  tell(frames.undecodable, "were skipped, since their images cannot be used");
  tell(frames.out_of_order, "were skipped, since their stamps repeat or are out of order");
  tell(frames.overdue, "were skipped, since the IMU or gyro had not reached their time; check both clocks");
  if (id != dive.rig.second_camera()) return told;

  const std::string first = in_quotes(dive.rig.sensors[dive.rig.find(SensorType::camera).value()].name);
  if (2 * frames.unpaired > frames.arrived)
    tell(frames.unpaired,
         "have no partner in " + first + ", whose stamps must agree to a quarter of a frame");
  const VisionSummary& vision = summary.vision.value();
  if (static_cast<double>(vision.matched_features) <
      kLeastMatchedShare * static_cast<double>(vision.paired_features)) {
    warn(fmt::format(
        "{} hardly ever matches {}: it has {} of that one's {} features. Check both T_BS and lenses, that "
        "the "
        "two are not swapped, and that both have images, or tracks with the same ids",
        in_quotes(summary.sensors[id].name), first, vision.matched_features, vision.paired_features));
    told = true;
  }
  return told;
}

/// Returns whether that is all there is to say.
bool warn_about_pings(const SensorSummary& sensor, const WarningHandler& warn) {
  const SidescanCounts& counts = sensor.frames.sidescan;
  const auto tell = [&](std::uint64_t count, std::string_view what) {
    warn(fmt::format("{}: {} of {} pings {}", in_quotes(sensor.name), count, counts.pings, what));
  };
  if (counts.unusable > 0)
    tell(counts.unusable, "were skipped for a repeated stamp, missing samples, or a bad range or scale");
  if (2 * counts.without_bottom > counts.pings)
    tell(counts.without_bottom,
         "show no seabed; check the range, and that the samples run from the sensor outward");
  if (counts.pings > 0 && counts.sightings == 0)
    warn(in_quotes(sensor.name) + " sighted no object to navigate by");
  return counts.pings > 0 && (counts.sightings == 0 || sensor.status.too_late == 0);
}

}  // namespace

void check_lenses(const Dive& dive) {
  for (const auto camera : {dive.rig.find(SensorType::camera), dive.rig.second_camera()}) {
    if (!camera) continue;
    const CameraModel& model = dive.rig.sensors[*camera].camera;
    const std::string fault = Lens::fault_of(model);
    if (!fault.empty()) refuse_camera(dive, *camera, lens_key_at_fault(model), fault);
  }
}

void refuse_resolution(const Dive& dive, const Measurement& frame, const std::string& cause) {
  refuse_camera(dive, frame.sensor, "resolution", fmt::format("{} ({})", cause, dive.place_of(frame)));
}

void warn_about_breaks(const Dive& dive, const ReplaySummary& summary, const WarningHandler& warn) {
  constexpr std::size_t kMostListedBreaks = 8;
  if (!summary.vision || dive.rig.measures_travel()) return;
  std::vector<FrameStretch> stretches = summary.vision->stretches;
  std::erase_if(stretches, [](const FrameStretch& stretch) { return stretch.frames < 2; });
  if (stretches.size() < 2) return;
  std::string places;
  for (std::size_t k = 1; k < std::min(stretches.size(), kMostListedBreaks + 1); ++k) {
    places += fmt::format("{}{:.2f} to {:.2f} s", k > 1 ? ", " : "", to_seconds(stretches[k - 1].last_ns),
                          to_seconds(stretches[k].first_ns));
  }
  warn(fmt::format("the track has {} break(s), across which no motion is known: {}{}", stretches.size() - 1,
                   places, stretches.size() > kMostListedBreaks + 1 ? ", and more in summary.json" : ""));
  if (summary.map_pieces.size() > 1) {
    warn(fmt::format(
        "the map is in {} pieces that nothing joins: map.ply has the largest, and map_piece_N.ply the others",
        summary.map_pieces.size()));
  }
}

void warn_about_sensors(const Dive& dive, const ReplaySummary& summary, const WarningHandler& warn) {
  for (std::size_t id = 0; id < summary.sensors.size(); ++id) {
    const SensorSummary& sensor = summary.sensors[id];
    const SensorStatus& status = sensor.status;
    const std::string name = in_quotes(sensor.name);
    if (sensor.type == SensorType::sidescan && warn_about_pings(sensor, warn)) continue;
    if (sensor.type == SensorType::profiler && sensor.frames.arrived > 0) {
      // Most beams meet no point that a camera saw, and only go into the map.
      if (status.rejected > status.used) {
        warn(
            fmt::format("{}: {} of the {} beams that met the camera's points disagree with them; check its "
                        "units and mounting",
                        name, status.rejected, status.used + status.rejected));
      }
    } else if (sensor.type == SensorType::camera && !dive.settings.visual_odometry && dive.rig.uses(id)) {
      warn_about_frames(dive, static_cast<SensorId>(id), summary, warn);
    } else if (status.condition == SensorCondition::unused && sensor.type != SensorType::profiler) {
      warn(name + " is not used: " + why_unused(dive.rig, sensor.type));
    } else if (status.condition == SensorCondition::waiting || sensor.frames.arrived == 0) {
      warn(name + " has no measurement");
    } else if (sensor.type == SensorType::camera &&
               warn_about_frames(dive, static_cast<SensorId>(id), summary, warn)) {
      continue;
    } else if (status.used <= status.rejected + status.dropped) {
      warn(fmt::format("{}: only {} of {} measurements were used; check {}", name, status.used,
                       status.used + status.rejected + status.dropped,
                       sensor.type == SensorType::camera
                           ? "its calibration and mounting, and that its frames overlap"
                           : "its units, mounting and noise"));
    } else if (status.too_late > 0) {
      warn(fmt::format("{}: {} measurements were too far out of order to be fused", name, status.too_late));
    }
  }
  if (!summary.last_pose.has_scale) {
    warn("the track has no scale: a single camera gives its shape, and no other sensor gave its size");
  }
}

}  // namespace reckon
