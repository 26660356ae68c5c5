#pragma once

#include "estimator/vision/corner_grid.hpp"
#include "estimator/vision/follower.hpp"

namespace reckon::vision {

/// Starts, renews and removes tracks in the follower's latest frame. They stay in the order of their ids.
class TrackUpkeep {
 public:
  TrackUpkeep(const TrackedCamera& camera, const Follower& follower, int max_features);

  /// Replaces the anchors that have been stretched too far, and ends the tracks whose look has changed.
  void renew_anchors(std::span<Track> tracks) const;
  /// Removes the ended tracks, the younger of two that have run together, and the youngest beyond the limit.
  /// Gives the number that are seen.
  int thin_out(std::vector<Track>& tracks) const;
  /// Starts tracks where there are none.
  void replenish(std::vector<Track>& tracks);

 private:
  /// Nothing for a patch that would not hold its place.
  [[nodiscard]] std::unique_ptr<Anchor> cut_anchor(cv::Point2f spot, int level) const;
  bool start_track(std::vector<Track>& tracks, cv::Point2f spot, int level);

  const TrackedCamera& camera_;
  const Follower& follower_;
  /// For each level of anchor: up to how many features are started, and where.
  std::array<int, 2> limits_;
  std::array<CornerGrid, 2> grids_;
  std::uint64_t next_id_ = 1;
};

}  // namespace reckon::vision
