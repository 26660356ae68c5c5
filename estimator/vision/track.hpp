#pragma once

#include <memory>
#include <optional>

#include "estimator/geometry/types.hpp"
#include "estimator/vision/anchor.hpp"

namespace reckon::vision {

/// A track's anchor in the second camera.
struct StereoMatch {
  /// Its warp is kept relative to the one that the calibration predicts, so it is the surface's slant.
  AnchorFit fit;
  double inverse_depth = 0;
  /// From the nearest spot of the epipolar curve.
  cv::Point2f off_curve;
  /// The same, signed, across the curve.
  float across_px = 0;
  /// The frame in which it was last found.
  std::int64_t frame = 0;
  /// Since the frame before.
  double inverse_depth_change = 0;
};

/// All that is kept of one feature. Frames are counted by the tracker.
struct Track {
  std::uint64_t id = 0;
  std::unique_ptr<Anchor> anchor;
  /// Where it is now; while it is lost, where its neighbours have carried it.
  AnchorFit fit;
  /// fit's centre as (x/z, y/z).
  Vec2 point = Vec2::Zero();
  /// Its last step, less the part that a gyro explained.
  cv::Point2f flow;

  std::int64_t seen_frame = 0;
  /// Where it was in `seen_frame`.
  Placement seen;
  /// For how many frames in a row the anchor has fitted poorly.
  int worn_frames = 0;
  /// Where it was in the frame against which the motion is checked.
  std::optional<Vec2> reference_point;
  std::optional<StereoMatch> stereo;
  /// When it may next be searched for in the second camera, and how often that has failed in a row.
  std::int64_t stereo_search_frame = 0;
  int stereo_failures = 0;
  bool ended = false;

  [[nodiscard]] bool is_seen_in(std::int64_t frame) const { return seen_frame == frame && !ended; }
  [[nodiscard]] bool is_matched_in(std::int64_t frame) const { return stereo && stereo->frame == frame; }
  [[nodiscard]] cv::Point2f spot() const { return fit.placement.centre; }
};

}  // namespace reckon::vision
