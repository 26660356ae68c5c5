#pragma once

#include <optional>
#include <vector>

#include "estimator/filter/window_link.hpp"

// The window's least-squares problem. Poses are the first camera's, in the oldest keyframe's frame and in the
// window's unit of length. Errors are ordered as in window_link.hpp.

namespace reckon {

/// Where one camera saw a point in one frame.
struct Sighting {
  /// The frame's number, which counts on as the window moves.
  int frame = 0;
  bool by_second = false;
  /// x/z and y/z.
  Vec2 point = Vec2::Zero();
  /// From an error of `point` to one in tracked pixels.
  Eigen::Matrix2d to_pixels = Eigen::Matrix2d::Identity();
};

/// A fixed point of the scene, as x/z, y/z and 1/z in a frame near the camera that first saw it. That frame
/// only lends its coordinates and does not move with the poses, so each sighting involves one pose.
struct ScenePoint {
  Mat3 R_oldest_host = Mat3::Identity();
  Vec3 host_position = Vec3::Zero();
  Vec3 coordinates = Vec3::Zero();
  /// What holds 1/z in place while the sightings have no parallax.
  double guess = 0;
  double guess_sigma = 1;
  /// In the order of their frames.
  std::vector<Sighting> sightings;

  [[nodiscard]] double inverse_depth() const { return coordinates.z(); }
  /// From a place to the point, times the inverse depth: this stays finite for a point at infinity.
  [[nodiscard]] Vec3 ray_from(const Vec3& place) const {
    return R_oldest_host * Vec3(coordinates.x(), coordinates.y(), 1) +
           inverse_depth() * (host_position - place);
  }
};

/// A sonar's beam, along the axes of a keyframe.
struct PatchBeam {
  int frame = 0;
  /// Where the camera was at the beam's time.
  Vec3 camera = Vec3::Zero();
  /// From there to the sonar's head, in metres.
  Vec3 arm_m = Vec3::Zero();
  Vec3 direction = Vec3::UnitX();
  double range_m = 0;
  double sigma_m = 0;
};

/// Visual points around the returns of neighbouring beams, as the plane through their centroid, along the
/// axes of a keyframe. Of the points' errors only the plane's offset reaches the ranges, so that is its
/// variable.
struct Patch {
  int frame = 0;
  Vec3 centroid = Vec3::Zero();
  Vec3 normal = Vec3::UnitZ();
  double offset_m = 0;
  double offset_sigma_m = 0;
  std::vector<PatchBeam> beams;
};

/// Defines a single camera's unit: a frame is this far from the oldest, along this direction.
struct UnitBaseline {
  int frame = 0;
  Vec3 shift = Vec3::UnitX();
  /// As a share of its length.
  double sigma = 1e-3;
};

struct WindowProblem {
  /// Huber's loss turns linear at this many sigmas.
  static constexpr double kHuberSigmas = 2;

  int first_frame = 0;
  std::vector<Pose> poses;
  double scale = 1;

  /// The filter's prior, which stands for the IMU, the DVL, the depth and all that has been retired.
  std::vector<Pose> prior_poses;
  double prior_scale = 1;
  Eigen::MatrixXd prior_information;

  Pose T_second_first;
  double sigma_px = 1;
  std::vector<ScenePoint*> points;
  std::vector<Patch> patches;
  std::optional<UnitBaseline> baseline;

  [[nodiscard]] int count() const { return static_cast<int>(poses.size()); }
  [[nodiscard]] int error_count() const { return window_error_count(count()); }
  [[nodiscard]] int newest_frame() const { return first_frame + count() - 1; }
  [[nodiscard]] const Pose& pose(int frame) const { return poses[frame - first_frame]; }
};

}  // namespace reckon
