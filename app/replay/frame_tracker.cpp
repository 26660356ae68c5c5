#include "app/replay/frame_tracker.hpp"

#include <fmt/format.h>

#include "common/input_error.hpp"

namespace reckon {
namespace {

constexpr std::uint64_t kPointsToJudgeTracks = 1000;
constexpr std::uint64_t kLeastPointsToJudgeTracks = 20;
/// Coordinates that are normalised, and not in pixels, lie this close to zero.
constexpr double kNormalisedReach = 2;

}  // namespace

FrameTracker::FrameTracker(const Rig& rig, const Settings& settings, FrameFaults faults, StageClock& clock)
    : rig_(rig), settings_(settings), faults_(std::move(faults)), clock_(clock), given_(rig, settings) {}

bool FrameTracker::load(const Arrival& frame) {
  Camera& camera = frame.measurement.sensor == rig_.find(SensorType::camera) ? first_ : second_;
  camera.last = frame.measurement;
  camera.tracks = frame.tracks;
  if (!frame.tracks) return frame.image && load_image(*frame.image, camera);
  count_strays(camera);
  if (camera.points >= kPointsToJudgeTracks) judge_tracks(camera);
  return true;
}

const TrackedFrame& FrameTracker::track(bool with_second, const std::optional<Quat>& R_before_now) {
  const StageScope stage(clock_, Stage::track);
  // Tracks cannot be matched with an image.
  with_second = with_second && !first_.tracks == !second_.tracks;
  tracked_ = {first_.last.time_ns};
  if (first_.tracks) {
    if (!settings_.visual_odometry) return tracked_;
    return given_.track(first_.last.time_ns, *first_.tracks,
                        with_second ? *second_.tracks : std::span<const TrackedPixel>());
  }
  if (!tracker_) tracker_.emplace(rig_, settings_);
  if (settings_.visual_odometry)
    tracked_ = tracker_->track(first_.frame, with_second ? &second_.frame : nullptr, R_before_now);
  if (!with_second) return tracked_;
  clock_.enter(Stage::surface);
  if (!viewer_) viewer_.emplace(rig_, settings_);
  view_ = viewer_->review(tracked_, first_.frame, second_.frame);
  return tracked_;
}

std::optional<SeenSurface> FrameTracker::take_surface() {
  std::optional<View> view = std::exchange(view_, std::nullopt);
  if (!view || !viewer_) return std::nullopt;
  const StageScope stage(clock_, Stage::surface);
  return std::move(*view).develop(viewer_->maker());
}

void FrameTracker::drop(std::span<const std::uint64_t> ids) {
  if (first_.tracks) {
    given_.drop(ids);
  } else if (tracker_) {
    tracker_->drop(ids);
  }
}

void FrameTracker::finish() const {
  for (const Camera* camera : {&first_, &second_}) {
    if (camera->points >= kLeastPointsToJudgeTracks) judge_tracks(*camera);
  }
}

bool FrameTracker::load_image(const ImageFile& image, Camera& camera) const {
  const StageScope stage(clock_, Stage::decode);
  Frame& frame = camera.frame;
  frame.time_ns = camera.last.time_ns;
  frame.sensor = camera.last.sensor;
  ++frame.number;
  std::string cause = camera.decoder.decode(image, frame);
  const CameraModel& model = rig_.sensors[frame.sensor].camera;
  if (cause.empty() && (frame.width != model.width || frame.height != model.height)) {
    cause = fmt::format("the image is {} by {}, but the calibration is for {} by {}", frame.width,
                        frame.height, model.width, model.height);
    if (!camera.has_fitted) refuse(camera.last, cause);
  }
  if (!cause.empty() && faults_.on_bad_image) faults_.on_bad_image(camera.last, cause);
  camera.has_fitted |= cause.empty();
  return cause.empty();
}

void FrameTracker::count_strays(Camera& camera) const {
  const CameraModel& model = rig_.sensors[camera.last.sensor].camera;
  for (const TrackedPixel& point : *camera.tracks) {
    if (!std::isfinite(point.u_px) || !std::isfinite(point.v_px)) continue;
    const bool is_inside = std::min(point.u_px, point.v_px) >= -1 && point.u_px <= model.width &&
                           point.v_px <= model.height && std::max(point.u_px, point.v_px) > kNormalisedReach;
    ++camera.points;
    camera.stray_points += is_inside ? 0 : 1;
  }
}

void FrameTracker::judge_tracks(const Camera& camera) const {
  if (2 * camera.stray_points <= camera.points) return;
  const CameraModel& model = rig_.sensors[camera.last.sensor].camera;
  refuse(camera.last, fmt::format("{} of the first {} tracked points are not pixels of a {} by {} image",
                                  camera.stray_points, camera.points, model.width, model.height));
}

void FrameTracker::refuse(const Measurement& frame, const std::string& cause) const {
  if (faults_.on_misfit) faults_.on_misfit(frame, cause);
  throw InputError(in_quotes(rig_.sensors[frame.sensor].name) + ": " + cause);
}

}  // namespace reckon
