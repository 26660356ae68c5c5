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
    quarries.push_back({&track, placement, placement.centre + pace * track.flow});
  }
  return quarries;
}

std::vector<std::pair<const Follower::Quarry*, cv::Point2f>> Follower::scout(
    std::span<const Quarry> quarries) const {
  constexpr std::size_t kScouts = 24;
  constexpr float kLeastLikeness = 0.8F;
  std::int64_t latest = 0;
  for (const Quarry& quarry : quarries) latest = std::max(latest, quarry.track->seen_frame);
  std::vector<const Quarry*> fresh;
  for (const Quarry& quarry : quarries) {
    if (quarry.track->seen_frame == latest) fresh.push_back(&quarry);
  }
  const Pyramid& before = pyramid_of(latest);
  std::vector<std::pair<const Quarry*, cv::Point2f>> best;
  for (const bool anywhere : {false, true}) {
    const std::size_t count = std::min(anywhere ? 2 * kScouts : kScouts, fresh.size());
    std::vector<std::pair<const Quarry*, cv::Point2f>> found;
    for (std::size_t i = 0; i < count; ++i) {
      const Quarry* quarry = fresh[i * fresh.size() / count];
      const cv::Point2f from = quarry->track->seen.centre;
      Placement guess{quarry->expected, quarry->turned.warp};
      if (anywhere) guess.centre = FlowWindow(before, kTopLevel, from, guess.warp).search(pyramid());
      const auto spot = flow_there_and_back(before, pyramid(), from, guess, kTopLevel);
      if (spot && FlowWindow(before, 1, from, guess.warp).likeness(pyramid(), *spot) > kLeastLikeness) {
        found.emplace_back(quarry, *spot);
      }
    }
    // A false match moves like no other.
    std::vector<std::pair<const Quarry*, cv::Point2f>> agreed;
    for (const auto& one : found) {
      const auto agrees = [&](const auto& other) {
        const cv::Point2f gap = one.first->turned.centre - other.first->turned.centre;
        return length(one.second - other.second - gap) < 3 + 0.25F * length(gap);
      };
      const std::size_t allies = std::ranges::count_if(found, agrees);
      if (allies >= 3 && 4 * allies >= found.size()) agreed.push_back(one);
    }
    if (agreed.size() > best.size()) best = std::move(agreed);
    if (3 * best.size() >= count) break;
  }
  return best;
}

bool Follower::seek(Quarry& quarry, cv::Point2f guess, const cv::Matx22f& warp, int top_level) const {
  constexpr float kLargestCorrectionPx = 2;
  Track& track = *quarry.track;
  if (!camera_.has_room(guess)) return false;
  AnchorFit start = track.fit;
  start.placement = {guess, warp * quarry.turned.warp * track.fit.placement.warp};
  if (top_level > 0) {
    const Placement flow_guess{guess, start.placement.warp * track.seen.warp.inv()};
    const auto spot = flow_there_and_back(pyramid_of(track.seen_frame), pyramid(), track.seen.centre,
                                          flow_guess, top_level);
    if (!spot) return false;
    start.placement.centre = *spot;
  }
  const auto fit = track.anchor->find(image_.smooth(), start);
  if (!fit) return false;
  const cv::Point2f spot = fit->placement.centre;
  if (length(spot - start.placement.centre) > kLargestCorrectionPx || !camera_.has_room(spot)) return false;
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
  const auto point = camera_.has_room(track.spot()) ? camera_.to_point(track.spot()) : std::nullopt;
  if (point) track.point = *point;
  track.ended = !point || frame_ - track.seen_frame > retrack_frames_;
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
  image_.load(next, camera_.factor());
  pyramids_[frame_ % pyramids_.size()].build(image_.smooth());

  std::vector<Quarry> quarries = predict(tracks, R_before_now, static_cast<float>(pace));
  std::vector<FlowField::Step> surprises;
  std::vector<FlowField::Step> steps;
  for (const auto& [quarry, spot] : scout(quarries)) {
    surprises.push_back({quarry->expected, spot});
    steps.push_back({quarry->turned.centre, spot});
  }
  const FlowField surprise(std::move(surprises));
  const FlowField motion(std::move(steps));
  for (Quarry& quarry : quarries) {
    seek(quarry, surprise.roughly(quarry.expected), motion.warp(), 1);
  }
  seek_by_neighbours(quarries);

  std::vector<FlowField::Step> back;
  for (const Quarry& quarry : quarries) {
    quarry.track->flow = quarry.track->spot() - quarry.turned.centre;
    if (quarry.found) back.push_back({quarry.track->spot(), quarry.turned.centre});
  }
  backward_ = FlowField(std::move(back));
}

}  // namespace reckon::vision
