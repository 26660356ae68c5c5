#pragma once

#include <span>

#include "estimator/vision/follower.hpp"

namespace reckon::vision {

/// Finds the first camera's anchors in the second camera's image. The pair need not be rectified, upright
/// or alike.
class StereoMatcher {
 public:
  StereoMatcher(const TrackedCamera& first, TrackedCamera second, const Pose& T_second_first);

  [[nodiscard]] const TrackedCamera& camera() const { return second_; }
  /// Matches the tracks that `follower` sees in its latest frame, of which `frame` is the other half.
  void match(const Frame& frame, const Follower& follower, std::span<Track> tracks);

 private:
  [[nodiscard]] std::optional<Placement> on_curve(const Track& track, double inverse_depth) const;
  /// Fits the anchor from a guess, after optical flow over so many levels, and checks the geometry.
  [[nodiscard]] std::optional<StereoMatch> refine(const Track& track, const Follower& follower,
                                                  const StereoMatch& guess, int flow_levels) const;
  /// The inverse depths at which the epipolar curve looks most like the track, the best first.
  [[nodiscard]] std::vector<double> likely_depths(const Track& track, const Follower& follower,
                                                  int level) const;
  [[nodiscard]] std::optional<StereoMatch> search(const Track& track, const Follower& follower,
                                                  std::span<const Track> tracks) const;
  /// Forgets those of the new matches that neither fit well nor have a neighbour at their depth. Where the
  /// true spot is out of sight, a search still finds the best of the wrong ones.
  void forget_loners(std::span<Track* const> searched, std::span<const Track> tracks,
                     std::int64_t frame) const;
  /// Learns how far off the calibration is, and forgets the matches that are farther off than the rest.
  void weed(std::span<Track> tracks, std::int64_t frame);

  const TrackedCamera& first_;
  TrackedCamera second_;
  Mat3 R_second_first_;
  Vec3 t_second_first_;
  TrackedImage image_;
  Pyramid pyramid_;
  /// The disparity, in pixels, of an inverse depth of 1.
  double disparity_scale_;
  cv::Point2f usual_off_curve_;
};

}  // namespace reckon::vision
