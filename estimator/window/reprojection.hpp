#pragma once

#include "estimator/window/problem.hpp"

namespace reckon {

/// A sighting's error in tracked pixels, predicted less seen, and its derivatives.
struct Reprojection {
  Vec2 error_px;
  /// By the frame's turn, then by its shift.
  Eigen::Matrix<double, 2, 6> per_pose;
  Eigen::Matrix<double, 2, 3> per_point;
};

/// The window's poses in the form that projects quickly.
class Cameras {
 public:
  /// The error given to a point behind the camera, where it has no derivative.
  static constexpr double kBehindPx = 100;

  explicit Cameras(const WindowProblem& problem);
  void set_pose(int frame, const Pose& T_oldest_camera);

  [[nodiscard]] Vec2 error_px(const ScenePoint& point, const Sighting& sighting) const;
  [[nodiscard]] Reprojection linearise(const ScenePoint& point, const Sighting& sighting) const;

 private:
  struct View {
    Mat3 R_camera_oldest;
    Vec3 position;
  };

  [[nodiscard]] const View& view_of(const Sighting& sighting) const {
    return views_[2 * (sighting.frame - first_frame_) + (sighting.by_second ? 1 : 0)];
  }

  int first_frame_;
  Pose T_first_second_;
  /// Of the first and the second camera, for each frame.
  std::vector<View> views_;
};

/// Huber's loss of a squared error in sigmas, and the weight that reweighted least squares gives it.
[[nodiscard]] double huber_loss(double squared);
[[nodiscard]] double huber_weight(double squared);

struct PointFit {
  double worst_px = 0;
  /// Of the sightings in the last of its frames.
  double newest_px = 0;
  double squared_sum_px = 0;
  /// The deviation of the inverse depth, from the sightings alone and for exact poses.
  double inverse_depth_sigma = 0;
};

/// Moves a point to fit its sightings, with the poses fixed.
PointFit fit_point(ScenePoint& point, const Cameras& cameras, double sigma_px);

}  // namespace reckon
