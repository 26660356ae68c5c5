#pragma once

#include <algorithm>
#include <vector>

#include "estimator/aiding/sensor_status.hpp"
#include "estimator/geometry/types.hpp"

// What passes between the filter and the window. Both speak of the first camera's poses relative to the
// oldest of them, in the window's own unit of length, so neither depends on the other's world frame.
//
// Errors are ordered: the scale (metres per unit), then for each frame but the oldest its turn and its shift,
// both along the oldest's axes. All storage has its size from construction, so copying allocates nothing.

namespace reckon {

/// The keyframes, of which vision needs three whatever the setting, and the new frame.
constexpr int window_capacity(int max_keyframes) {
  return std::max(max_keyframes, 3) + 1;
}
constexpr int window_error_count(int frames) {
  return frames > 0 ? 6 * frames - 5 : 0;
}
/// Where the errors of a frame other than the oldest begin.
constexpr int window_error_index(int frame) {
  return 6 * frame - 5;
}

struct WindowFrame {
  /// Of the exposure, on the filter's clock. It also names the frame.
  TimeNs time_ns = 0;
  Pose T_oldest_camera;
};

/// Frames in time order, and the scale.
struct WindowPoses {
  explicit WindowPoses(int capacity) : frames(capacity) {}

  std::vector<WindowFrame> frames;
  int count = 0;
  double scale = 1;
};

/// What the filter knows of its keyframes and, last, of a new frame: from the other sensors, and from the
/// observations that the window has retired.
struct WindowPrior : WindowPoses {
  explicit WindowPrior(int max_keyframes)
      : WindowPoses(window_capacity(max_keyframes)),
        covariance(Eigen::MatrixXd::Zero(window_error_count(window_capacity(max_keyframes)),
                                         window_error_count(window_capacity(max_keyframes)))) {}

  /// Its top left corner is in use. With no frame, the filter has not started.
  Eigen::MatrixXd covariance;
  /// How much later than its stamp a frame is exposed.
  double time_offset_s = 0;
};

/// Observations with their points eliminated: root · (error from these poses) = residual, in unit noise.
struct WindowFactor : WindowPoses {
  explicit WindowFactor(int max_keyframes)
      : WindowPoses(window_capacity(max_keyframes)),
        root(Eigen::MatrixXd::Zero(window_error_count(window_capacity(max_keyframes)),
                                   window_error_count(window_capacity(max_keyframes)))),
        residual(Eigen::VectorXd::Zero(root.rows())) {}

  /// A column for each of the first `rows` rows of the equation.
  Eigen::MatrixXd root;
  Eigen::VectorXd residual;
  int rows = 0;
};

/// What the window makes of one frame.
struct WindowUpdate {
  explicit WindowUpdate(int max_keyframes) : retired(max_keyframes), live(max_keyframes) {}

  /// Of the exposure, as in the prior.
  TimeNs time_ns = 0;
  /// The exposure's time less the frame's stamp.
  double time_offset_s = 0;
  FusionReport report;
  /// Whether the second camera took part.
  bool stereo = false;
  /// Sonar beams that have come to their end with this frame.
  std::uint32_t beams_used = 0;
  std::uint32_t beams_rejected = 0;
  std::uint32_t beams_dropped = 0;

  bool is_keyframe = false;
  /// The filter lets go of older keyframes, once it has fused `retired`.
  TimeNs keep_from_ns = 0;
  /// A single camera has started anew, with a unit of length that is not known.
  bool new_scale = false;
  /// A single camera's keyframes lie far enough apart for their path to stand for its unit from here on.
  bool path_is_unit = false;
  /// The filter's own motion can tell a single camera its scale: an IMU has felt the window's path bend, or
  /// at a start the filter knows how far it has come.
  bool shows_scale = false;
  /// Nothing that the cameras saw ties this frame to the one before.
  bool is_break = false;
  /// The frame's stamp, if the mapper will ask for its pose.
  TimeNs view_stamp_ns = kNever;
  /// With report.recovered: how far the filter's velocity was off.
  double velocity_error_m_s = 0;

  /// Observations that the window is done with. The filter fuses them for good.
  WindowFactor retired;
  /// All the others. They shape the published pose until the next update, and are never stored.
  WindowFactor live;
};

}  // namespace reckon
