#pragma once

#include <optional>
#include <vector>

#include "estimator/geometry/types.hpp"

namespace reckon {

/// Red, green and blue.
using Colour = std::array<std::uint8_t, 3>;

/// A spot of the scene in one frame. Pixels are those of the calibration, with the distortion in them.
struct Feature {
  /// The same for as long as it is the same spot, also after a gap of a few frames.
  std::uint64_t id = 0;
  Vec2 pixel = Vec2::Zero();
  /// In the second camera of a stereo pair.
  std::optional<Vec2> second_pixel;
  Colour colour = {128, 128, 128};
};

/// A pose in frame a. Its errors are a turn and then a shift, both along a's axes.
struct RelativePose {
  Pose T_a_b;
  Eigen::Matrix<double, 6, 6> covariance = Eigen::Matrix<double, 6, 6>::Zero();
};

/// How the first camera has moved since an earlier frame, as descriptors found where optical flow could not.
struct Bridge {
  /// That frame's stamp.
  TimeNs from_ns = 0;
  RelativePose pose;
};

/// What a tracker makes of one frame, or of one stereo pair.
struct TrackedFrame {
  /// The frame's stamp.
  TimeNs time_ns = 0;
  /// By rising id. Empty where nothing can be seen.
  std::vector<Feature> features;
  /// How many of the calibration's pixels one tracked pixel is wide.
  double pixel_size = 1;
  /// They are the user's own, whose errors are taken to be independent from frame to frame.
  bool given = false;
  std::optional<Bridge> bridge;
  /// The mapper gets this pair's surface, and so needs its pose.
  bool is_view = false;
};

}  // namespace reckon
