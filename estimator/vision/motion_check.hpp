#pragma once

#include <span>

#include "estimator/vision/track.hpp"

namespace reckon::vision {

/// Ends the tracks that have not moved as parts of one rigid scene since a reference frame. It
/// waits for the image to move: a slow fish shows only over some distance.
class MotionCheck {
 public:
  explicit MotionCheck(double focal_px) : pixel_rad_(1 / focal_px) {}

  /// False while it waits. Otherwise a new reference is due.
  [[nodiscard]] bool end_strays(std::span<Track> tracks, std::int64_t frame) const;
  void take_reference(std::span<Track> tracks, std::int64_t frame);

 private:
  double pixel_rad_;
  std::int64_t reference_frame_ = 0;
};

}  // namespace reckon::vision
