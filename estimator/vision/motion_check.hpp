#pragma once

#include <span>

#include "estimator/vision/track.hpp"

namespace reckon::vision {

/// Ends the tracks that have not moved as parts of one rigid scene since a reference frame, and renews that
/// frame. It waits for the image to move: a slow fish shows only over some distance.
class MotionCheck {
 public:
  explicit MotionCheck(double focal_px) : pixel_rad_(1 / focal_px) {}

  void apply(std::span<Track> tracks, std::int64_t frame);
  /// A new track can be checked next time if this is the frame that it was born in.
  [[nodiscard]] std::int64_t reference_frame() const { return reference_frame_; }

 private:
  double pixel_rad_;
  std::int64_t reference_frame_ = 0;
};

}  // namespace reckon::vision
