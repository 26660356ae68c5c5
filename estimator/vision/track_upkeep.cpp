#include "estimator/vision/track_upkeep.hpp"

#include <algorithm>

namespace reckon::vision {
namespace {

/// Whether a warp enlarges or shrinks, in some direction, so much that the anchor's detail no longer fits.
bool is_overstretched(const cv::Matx22f& A) {
  constexpr float kLargestStretch = 1.5F;
  const float mean = length({A(0, 0) + A(1, 1), A(1, 0) - A(0, 1)}) / 2;
  const float spread = length({A(0, 0) - A(1, 1), A(1, 0) + A(0, 1)}) / 2;
  return mean + spread > kLargestStretch || mean - spread < 1 / kLargestStretch;
}

}  // namespace

TrackUpkeep::TrackUpkeep(const TrackedCamera& camera, const Follower& follower, int max_features)
    : camera_(camera),
      follower_(follower),
      // Wide anchors are less exact, so they only make up for a dearth.
      limits_{max_features, 2 * max_features / 5},
      grids_{CornerGrid(camera.size(), limits_[0], 0), CornerGrid(camera.size(), max_features, 1)} {}

std::unique_ptr<Anchor> TrackUpkeep::cut_anchor(cv::Point2f spot, int level) const {
  constexpr std::array<float, 2> kLargestSigmaSamples = {0.4F, 0.3F};
  auto anchor = std::make_unique<Anchor>(follower_.image(), spot, level);
  if (anchor->is_edge() || anchor->position_sigma() > kLargestSigmaSamples[level] || anchor->is_speck())
    return nullptr;
  return anchor;
}

void TrackUpkeep::renew_anchors(std::span<Track> tracks) const {
  constexpr float kWornMisfit = 0.08F;
  constexpr float kWornHidden = 0.05F;
  constexpr int kLongestWornFrames = 3;
  for (Track& track : tracks) {
    if (!track.is_seen_in(follower_.frame())) continue;
    // A patch that keeps fitting badly is usually an outline against a background, which is no fixed point.
    const AnchorFit& fit = track.fit;
    const bool worn =
        fit.hidden > kWornHidden || fit.misfit > kWornMisfit + 1.5F * track.anchor->noise_misfit(fit.gain);
    track.worn_frames = worn ? track.worn_frames + 1 : 0;
    track.ended = track.worn_frames >= kLongestWornFrames;
    // A new anchor keeps the error of the fit that it is cut at, so it is cut as seldom as can be.
    if (worn || !is_overstretched(fit.placement.warp)) continue;
    auto anchor = cut_anchor(track.spot(), track.anchor->level());
    track.ended = !anchor;
    if (!anchor) continue;
    if (track.stereo) {
      AnchorFit& second = track.stereo->fit;
      second.placement.warp = fit.placement.warp * second.placement.warp * fit.placement.warp.inv();
      second.gain /= fit.gain;
    }
    track.anchor = std::move(anchor);
    track.seen = {track.spot()};
    track.fit = {track.seen};
  }
}

int TrackUpkeep::thin_out(std::vector<Track>& tracks) const {
  const float least_gap = square(grids_[0].spacing() / 2);
  std::vector<cv::Point2f> kept;
  for (Track& track : tracks) {
    if (!track.is_seen_in(follower_.frame())) continue;
    const cv::Point2f spot = track.spot();
    const auto near = [&](cv::Point2f other) { return (other - spot).dot(other - spot) < least_gap; };
    track.ended = std::ssize(kept) >= limits_[0] || std::ranges::any_of(kept, near);
    if (!track.ended) kept.push_back(spot);
  }
  std::erase_if(tracks, [](const Track& track) { return track.ended; });
  return static_cast<int>(kept.size());
}

void TrackUpkeep::replenish(std::vector<Track>& tracks) {
  constexpr double kFullShare = 0.9;
  const auto is_seen = [&](const Track& track) { return track.is_seen_in(follower_.frame()); };
  // A lost track keeps its place free, unless so many are lost that the view itself has changed.
  const bool keep_places = 2 * std::ranges::count_if(tracks, is_seen) > std::ssize(tracks);
  for (const int level : {0, 1}) {
    const auto seen = static_cast<int>(std::ranges::count_if(tracks, is_seen));
    if (seen > kFullShare * limits_[level]) return;
    std::vector<cv::Point2f> taken;
    for (const Track& track : tracks) {
      if (keep_places || is_seen(track)) taken.push_back(track.spot());
    }
    grids_[level].fill(follower_.image(), follower_.pyramid(), taken, limits_[level] - seen,
                       [&](cv::Point2f corner) { return start_track(tracks, corner, level); });
  }
}

bool TrackUpkeep::start_track(std::vector<Track>& tracks, cv::Point2f spot, int level) {
  const bool stays = camera_.has_room(spot, level) && camera_.has_room(spot + follower_.drift(), level);
  const auto point = stays ? camera_.to_point(spot) : std::nullopt;
  auto anchor = point ? cut_anchor(spot, level) : nullptr;
  if (!anchor) return false;
  tracks.push_back({.id = next_id_++,
                    .anchor = std::move(anchor),
                    .fit = {{spot}},
                    .point = *point,
                    .flow = follower_.flow_at(spot),
                    .seen_frame = follower_.frame(),
                    .seen = {spot}});
  return true;
}

}  // namespace reckon::vision
