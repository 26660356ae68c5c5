#include "estimator/vision/follower.hpp"

#include <algorithm>

#include "estimator/vision/optical_flow.hpp"

namespace reckon::vision {

Follower::Follower(const TrackedCamera& camera, int retrack_frames)
    : camera_(camera), retrack_frames_(std::max(retrack_frames, 0)), pyramids_(retrack_frames_ + 2) {}

std::vector<Follower::Quarry> Follower::predict(std::span<Track> tracks,
                                                const std::optional<Quat>& R_before_now, float pace) const {
  const bool turned = R_before_now && R_before_now->coeffs().allFinite();
  const Mat3 R_now_before = (turned ? R_before_now->conjugate() : Quat::Identity()).toRotationMatrix();
  std::vector<Quarry> quarries;
  quarries.reserve(tracks.size());
  for (Track& track : tracks) {
    Placement placement{track.spot()};
    // A turn that takes it out of the image may be undone by the camera's travel, or be wrong.
    if (turned)
      placement = camera_.transfer(camera_, track.point, R_now_before, Vec3::Zero()).value_or(placement);
    quarries.push_back(
        {{track.seen.centre, placement, placement.centre + pace * track.flow, track.anchor->level() + 1},
         &track});
  }
  return quarries;
}

bool Follower::seek(Quarry& quarry, cv::Point2f guess, const cv::Matx22f& warp, int flow_levels) const {
  Track& track = *quarry.track;
  const int level = track.anchor->level();
  const float largest_correction_px = 2 * track.anchor->scale();
  if (!camera_.has_room(guess, level)) return false;
  AnchorFit start = track.fit;
  start.placement = {guess, warp * quarry.turned.warp * track.fit.placement.warp};
  if (flow_levels > 0) {
    const Placement flow_guess{guess, start.placement.warp * track.seen.warp.inv()};
    const auto spot = flow_there_and_back(pyramid_of(track.seen_frame), pyramid(), track.seen.centre,
                                          flow_guess, {level + flow_levels, level + 1});
    if (!spot) return false;
    start.placement.centre = *spot;
  }
  if (quarry.tried && length(*quarry.tried - start.placement.centre) < 1) return false;
  quarry.tried = start.placement.centre;
  const auto fit = track.anchor->find(image_, start);
  if (!fit) return false;
  const cv::Point2f spot = fit->placement.centre;
  if (length(spot - start.placement.centre) > largest_correction_px || !camera_.has_room(spot, level))
    return false;
  const auto point = camera_.to_point(spot);
  if (!point) return false;
  track.fit = *fit;
  track.point = *point;
  track.seen = fit->placement;
  track.seen_frame = frame_;
  quarry.found = true;
  return true;
}

void Follower::carry_lost(Quarry& quarry, const FlowField& field) const {
  Track& track = *quarry.track;
  track.fit.placement = {quarry.expected, field.warp() * quarry.turned.warp * track.fit.placement.warp};
  const auto point =
      camera_.has_room(track.spot(), track.anchor->level()) ? camera_.to_point(track.spot()) : std::nullopt;
  if (point) track.point = *point;
  track.ended = !point || frame_ - track.seen_frame > retrack_frames_;
}

void Follower::seek_by_scouts(std::span<Quarry> quarries) const {
  // A lost track waits for its neighbours, unless they were all lost with it.
  std::int64_t latest = 0;
  for (const Quarry& quarry : quarries) latest = std::max(latest, quarry.track->seen_frame);
  std::vector<Forecast> forecasts;
  for (const Quarry& quarry : quarries) {
    if (quarry.track->seen_frame == latest) forecasts.push_back(quarry);
  }
  std::vector<FlowField::Step> surprises;
  std::vector<FlowField::Step> steps;
  for (const Sighting& sighting : scout(pyramid_of(latest), pyramid(), forecasts, backward_.warp().inv())) {
    surprises.push_back({sighting.forecast.expected, sighting.spot});
    steps.push_back({sighting.forecast.turned.centre, sighting.spot});
  }
  const FlowField surprise(std::move(surprises));
  const FlowField motion(std::move(steps));
  // The tracks' own flows know the relief, but not after a jolt or a gap.
  const bool steady = surprise.scatter() < motion.scatter() + 1;
  for (Quarry& quarry : quarries) {
    if (quarry.track->seen_frame != latest) continue;
    seek(quarry, steady ? surprise.roughly(quarry.expected) : motion.roughly(quarry.turned.centre),
         motion.warp(), 1);
  }
}

void Follower::seek_by_neighbours(std::span<Quarry> quarries) const {
  std::vector<FlowField::Step> steps;
  for (const Quarry& quarry : quarries) {
    if (quarry.found) steps.push_back({quarry.turned.centre, quarry.track->spot()});
  }
  const bool guided = !steps.empty();
  const FlowField field(std::move(steps));
  for (Quarry& quarry : quarries) {
    if (quarry.found) continue;
    if (guided) quarry.expected = field.carry(quarry.turned.centre);
    // Snow or a fish beside a feature drags the flow's wider windows along, but not the anchor.
    const bool found = (guided && seek(quarry, quarry.expected, field.warp(), 0)) ||
                       seek(quarry, quarry.expected, field.warp(), 2);
    if (!found) carry_lost(quarry, field);
  }
}

void Follower::advance(const Frame& next, const std::optional<Quat>& R_before_now, std::span<Track> tracks) {
  constexpr double kLongestPace = 8;
  const double interval_ns =
      frame_ > 0 ? static_cast<double>(next.time_ns) - static_cast<double>(time_ns_) : 0;
  const double pace =
      interval_ns > 0 && interval_ns_ > 0 ? std::min(interval_ns / interval_ns_, kLongestPace) : 1;
  time_ns_ = next.time_ns;
  interval_ns_ = interval_ns;
  ++frame_;
  image_.load(next, camera_.factor(), pyramids_[frame_ % pyramids_.size()]);

  std::vector<Quarry> quarries = predict(tracks, R_before_now, static_cast<float>(pace));
  seek_by_scouts(quarries);
  seek_by_neighbours(quarries);

  std::vector<FlowField::Step> back;
  cv::Point2f total;
  for (const Quarry& quarry : quarries) {
    quarry.track->flow = quarry.track->spot() - quarry.turned.centre;
    if (!quarry.found) continue;
    back.push_back({quarry.track->spot(), quarry.turned.centre});
    total += quarry.track->spot() - quarry.from;
  }
  constexpr float kLongestDriftPx = 24;
  drift_ = total * (2.0F / std::max<std::size_t>(back.size(), 1));
  drift_ *= kLongestDriftPx / std::max(length(drift_), kLongestDriftPx);
  backward_ = FlowField(std::move(back));
}

}  // namespace reckon::vision
