#include "estimator/vision/tracker.hpp"

#include <algorithm>
#include <stdexcept>

#include "estimator/vision/follower.hpp"
#include "estimator/vision/frame_pixels.hpp"
#include "estimator/vision/motion_check.hpp"
#include "estimator/vision/stereo_matcher.hpp"
#include "estimator/vision/track_upkeep.hpp"

namespace reckon {
namespace {

using vision::Track;

const Sensor& tracked_sensor(const Rig& rig) {
  const auto id = rig.find(SensorType::camera);
  if (!id) throw std::invalid_argument("there is no camera to track");
  return rig.sensors[*id];
}

}  // namespace

class Tracker::Parts {
 public:
  Parts(const Rig& rig, const Settings& settings)
      : least_features_(std::min(4, settings.max_features / 2)),
        camera_(tracked_sensor(rig).camera, settings.max_tracked_pixels),
        follower_(camera_, settings.retrack_frames),
        upkeep_(camera_, follower_, settings.max_features),
        motion_check_(camera_.focal_px()) {
    if (const auto id = rig.second_camera()) {
      const Sensor& second = rig.sensors[*id];
      stereo_.emplace(camera_, vision::TrackedCamera(second.camera, settings.max_tracked_pixels),
                      second.T_body_sensor.inverse() * tracked_sensor(rig).T_body_sensor);
    }
    result_.pixel_size = camera_.factor();
  }

  const TrackedFrame& track(const Frame& first, const Frame* second,
                            const std::optional<Quat>& R_before_now) {
    result_.time_ns = first.time_ns;
    result_.features.clear();
    if (!camera_.takes(first)) return result_;
    const bool had_tracks = !tracks_.empty();
    follower_.advance(first, R_before_now, tracks_);
    const bool checked = motion_check_.end_strays(tracks_, follower_.frame());
    upkeep_.renew_anchors(tracks_);
    const int followed = upkeep_.thin_out(tracks_);
    upkeep_.replenish(tracks_);
    if (checked) motion_check_.take_reference(tracks_, follower_.frame());
    if (stereo_ && second != nullptr && stereo_->camera().takes(*second)) {
      stereo_->match(*second, follower_, tracks_);
    }
    // Where no corner lasts from one frame to the next, the new ones are likely to be noise or snow too.
    report(first, !had_tracks || followed > 0);
    return result_;
  }

  void drop(std::span<const std::uint64_t> ids) {
    std::erase_if(tracks_, [&](const Track& track) { return std::ranges::find(ids, track.id) != ids.end(); });
  }

 private:
  void report(const Frame& first, bool trust_new) {
    for (const Track& track : tracks_) {
      const bool matched = track.is_matched_in(follower_.frame());
      if (!track.is_seen_in(follower_.frame()) || !(trust_new || matched)) continue;
      Feature feature{track.id, camera_.to_pixel(track.spot())};
      if (matched) feature.second_pixel = stereo_->camera().to_pixel(track.stereo->fit.placement.centre);
      feature.colour = vision::colour_at(first, feature.pixel.x(), feature.pixel.y());
      result_.features.push_back(feature);
    }
    // So few corners in an otherwise blank view are more likely a lamp's bright spot, or dirt on the port.
    if (std::ssize(result_.features) < least_features_) result_.features.clear();
  }

  int least_features_;
  vision::TrackedCamera camera_;
  vision::Follower follower_;
  vision::TrackUpkeep upkeep_;
  vision::MotionCheck motion_check_;
  std::optional<vision::StereoMatcher> stereo_;
  /// By rising id.
  std::vector<Track> tracks_;

  TrackedFrame result_;
};

Tracker::Tracker(const Rig& rig, const Settings& settings) {
  // The service gives the tracker a thread of its own, and has no cores to spare for OpenCV's.
  cv::setNumThreads(0);
  parts_ = std::make_unique<Parts>(rig, settings);
}

Tracker::~Tracker() = default;

const TrackedFrame& Tracker::track(const Frame& first, const Frame* second,
                                   const std::optional<Quat>& R_before_now) {
  return parts_->track(first, second, R_before_now);
}

void Tracker::drop(std::span<const std::uint64_t> ids) {
  parts_->drop(ids);
}

}  // namespace reckon
