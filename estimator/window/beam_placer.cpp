#include "estimator/window/beam_placer.hpp"

#include <utility>

namespace reckon {
namespace {

constexpr std::size_t kMaxWaitingBeams = 1024;
constexpr std::size_t kMaxRecentFrames = 64;
constexpr double kLongestFrameGapS = 1.1;
/// What takes the camera off the straight line between two frames.
constexpr double kSwayMS2 = 0.5;
constexpr double kLongestRangeM = 200;

}  // namespace

BeamPlacer::BeamPlacer(const Rig& rig) {
  const auto sonar = rig.find(SensorType::profiler);
  const auto camera = rig.find(SensorType::camera);
  if (!sonar || !camera) return;
  T_camera_sonar_ = rig.sensors[*camera].T_body_sensor.inverse() * rig.sensors[*sonar].T_body_sensor;
  sigma_m_ = rig.sensors[*sonar].sigma.y();
}

void BeamPlacer::add(const Measurement& beam) {
  const auto* sample = std::get_if<ProfilerSample>(&beam.sample);
  if (sample == nullptr || !std::isfinite(sample->angle_rad) ||
      !(sample->range_m > 0 && sample->range_m < kLongestRangeM)) {
    ++dropped_;
    return;
  }
  if (waiting_.size() == kMaxWaitingBeams) {
    waiting_.pop_front();
    ++dropped_;
  }
  waiting_.push_back(beam);
}

void BeamPlacer::note_frame(TimeNs time_ns, const WindowProblem& problem, int keyframe) {
  frames_.push_back({time_ns, keyframe, problem.pose(keyframe).inverse() * problem.poses.back()});
  if (frames_.size() > kMaxRecentFrames) frames_.pop_front();
}

std::optional<PatchBeam> BeamPlacer::next(const WindowProblem& problem) {
  for (; !waiting_.empty() && !frames_.empty(); waiting_.pop_front(), ++dropped_) {
    const Measurement beam = waiting_.front();
    const auto after = std::ranges::lower_bound(frames_, beam.time_ns, {}, &SeenFrom::time_ns);
    if (after == frames_.end()) {
      // One stamp far ahead must not hold up the rest.
      if (beam.time_ns > waiting_.back().time_ns) continue;
      break;
    }
    if (after == frames_.begin()) continue;
    const SeenFrom& before = *std::prev(after);
    const double gap_s = to_seconds(after->time_ns - before.time_ns);
    if (gap_s > kLongestFrameGapS || before.keyframe < problem.first_frame) continue;

    const Pose& from = before.T_keyframe_camera;
    const Pose to =
        problem.pose(before.keyframe).inverse() * problem.pose(after->keyframe) * after->T_keyframe_camera;
    const double share = to_seconds(beam.time_ns - before.time_ns) / gap_s;
    const Quat R = from.rotation.slerp(share, to.rotation);
    const auto& [angle_rad, range_m] = std::get<ProfilerSample>(beam.sample);
    waiting_.pop_front();
    return PatchBeam{before.keyframe,
                     from.translation + share * (to.translation - from.translation),
                     R * T_camera_sonar_.translation,
                     R * T_camera_sonar_.rotation * Vec3(std::cos(angle_rad), std::sin(angle_rad), 0),
                     range_m,
                     std::hypot(sigma_m_, kSwayMS2 * square(gap_s) / 8)};
  }
  return std::nullopt;
}

std::uint32_t BeamPlacer::take_dropped() {
  return std::exchange(dropped_, 0);
}

}  // namespace reckon
