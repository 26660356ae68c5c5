#include "estimator/vision/tracker.hpp"

#include <algorithm>
#include <stdexcept>

#include "estimator/vision/corner_grid.hpp"
#include "estimator/vision/follower.hpp"
#include "estimator/vision/frame_pixels.hpp"
#include "estimator/vision/motion_check.hpp"
#include "estimator/vision/stereo_matcher.hpp"

namespace reckon {
namespace {

using vision::Track;

const Sensor& tracked_sensor(const Rig& rig) {
  const auto id = rig.find(SensorType::camera);
  if (!id) throw std::invalid_argument("there is no camera to track");
  return rig.sensors[*id];
}

/// Whether a warp enlarges or shrinks, in some direction, so much that the anchor's detail no longer fits.
bool is_overstretched(const cv::Matx22f& A) {
  constexpr float kLargestStretch = 1.5F;
  const float mean = vision::length({A(0, 0) + A(1, 1), A(1, 0) - A(0, 1)}) / 2;
  const float spread = vision::length({A(0, 0) - A(1, 1), A(1, 0) + A(0, 1)}) / 2;
  return mean + spread > kLargestStretch || mean - spread < 1 / kLargestStretch;
}

}  // namespace

class Tracker::Parts {
 public:
  Parts(const Rig& rig, const Settings& settings)
      : max_features_(settings.max_features),
        camera_(tracked_sensor(rig).camera, settings.max_tracked_pixels),
        follower_(camera_, settings.retrack_frames),
        grid_(camera_.size(), settings.max_features),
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
    motion_check_.apply(tracks_, follower_.frame());
    renew_anchors();
    const int followed = thin_out();
    detect(followed);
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
  [[nodiscard]] bool is_seen(const Track& track) const {
    return track.seen_frame == follower_.frame() && !track.ended;
  }

  /// Nothing for a patch that would not hold its place.
  [[nodiscard]] std::unique_ptr<vision::Anchor> cut_anchor(cv::Point2f spot, float noise) const {
    constexpr float kLargestSigmaPx = 0.5F;
    auto anchor = std::make_unique<vision::Anchor>(follower_.image().smooth(), spot, noise);
    if (anchor->is_edge() || anchor->position_sigma() > kLargestSigmaPx || anchor->is_speck()) return nullptr;
    return anchor;
  }

  /// Each new anchor keeps the error of the fit that it is cut at, so this is done as seldom as can be.
  void renew_anchors() {
    constexpr float kWornMisfit = 0.08F;
    constexpr int kLongestWornFrames = 3;
    for (Track& track : tracks_) {
      if (!is_seen(track)) continue;
      const bool worn = track.fit.hidden > 0.05F ||
                        track.fit.misfit > kWornMisfit + 1.5F * track.anchor->noise_misfit(track.fit.gain);
      track.worn_frames = worn ? track.worn_frames + 1 : 0;
      const bool stretched = is_overstretched(track.fit.placement.warp);
      if (track.worn_frames < kLongestWornFrames && !stretched) continue;
      auto anchor = cut_anchor(track.spot(), follower_.image().noise_at(track.spot()));
      if (!anchor) {
        track.ended = true;
        continue;
      }
      if (track.stereo) {
        vision::AnchorFit& second = track.stereo->fit;
        const cv::Matx22f& warp = track.fit.placement.warp;
        second = {{second.placement.centre, warp * second.placement.warp * warp.inv()},
                  second.gain / track.fit.gain};
      }
      track.anchor = std::move(anchor);
      track.seen = {track.spot()};
      track.fit = {track.seen};
      track.worn_frames = 0;
    }
  }

  /// Removes the ended tracks, the younger of two that have run together, and the youngest beyond the limit.
  /// Gives the number that are seen.
  int thin_out() {
    const float least_gap = square(grid_.spacing() / 2);
    std::vector<cv::Point2f> kept;
    for (Track& track : tracks_) {
      if (!is_seen(track)) continue;
      const cv::Point2f spot = track.spot();
      track.ended = std::ssize(kept) >= max_features_ || std::ranges::any_of(kept, [&](cv::Point2f other) {
                      return (other - spot).dot(other - spot) < least_gap;
                    });
      if (!track.ended) kept.push_back(spot);
    }
    std::erase_if(tracks_, [](const Track& track) { return track.ended; });
    return static_cast<int>(kept.size());
  }

  void detect(int followed) {
    constexpr double kFullShare = 0.9;
    if (followed > kFullShare * max_features_) return;
    // A lost track keeps its place free, unless so many are lost that the view itself has changed.
    const bool keep_places = 2 * followed > std::ssize(tracks_);
    std::vector<cv::Point2f> taken;
    for (const Track& track : tracks_) {
      if (keep_places || is_seen(track)) taken.push_back(track.spot());
    }
    grid_.fill(follower_.image(), follower_.pyramid(), taken, max_features_ - followed,
               [this](cv::Point2f corner, float noise) { return start_track(corner, noise); });
  }

  bool start_track(cv::Point2f spot, float noise) {
    const auto point = camera_.has_room(spot) ? camera_.to_point(spot) : std::nullopt;
    auto anchor = point ? cut_anchor(spot, noise) : nullptr;
    if (!anchor) return false;
    const std::int64_t now = follower_.frame();
    tracks_.push_back({.id = next_id_++,
                       .anchor = std::move(anchor),
                       .fit = {{spot}},
                       .point = *point,
                       .flow = follower_.flow_at(spot),
                       .born_frame = now,
                       .seen_frame = now,
                       .seen = {spot},
                       .reference_point = motion_check_.reference_frame() == now ? point : std::nullopt});
    return true;
  }

  void report(const Frame& first, bool trust_new) {
    for (const Track& track : tracks_) {
      const bool matched = track.stereo && track.stereo->frame == follower_.frame();
      if (!is_seen(track) || !(trust_new || matched)) continue;
      Feature feature{track.id, camera_.to_pixel(track.spot())};
      if (matched) feature.second_pixel = stereo_->camera().to_pixel(track.stereo->fit.placement.centre);
      feature.colour = vision::colour_at(first, feature.pixel.x(), feature.pixel.y());
      result_.features.push_back(feature);
    }
  }

  int max_features_;
  vision::TrackedCamera camera_;
  vision::Follower follower_;
  vision::CornerGrid grid_;
  vision::MotionCheck motion_check_;
  std::optional<vision::StereoMatcher> stereo_;
  /// By rising id.
  std::vector<Track> tracks_;
  std::uint64_t next_id_ = 1;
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
