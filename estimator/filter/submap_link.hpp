#pragma once

#include <vector>

#include "estimator/filter/state.hpp"

// What passes between the filter and the mapper. The filter never hears of the map: it stays in its own
// frame, and the mapper's correction is applied to the published pose alone.

namespace reckon {

struct SubmapLandmark {
  /// The filter's name for it, which is never used again.
  std::uint64_t key = 0;
  /// The sensor's; −1 if it gives none.
  double id = -1;
  std::uint32_t sightings = 0;
  Vec3 position_m = Vec3::Zero();
  /// Of a closed submap: it stays in the filter, and so belongs to the next one too.
  bool goes_on = false;
};

/// The first camera's pose at a stereo pair whose surface goes to the mapper. Since the filter holds it, the
/// surface may take any time to compute.
struct SubmapView {
  /// As a landmark's.
  std::uint64_t key = 0;
  TimeNs stamp_ns = 0;
  /// Of the exposure.
  TimeNs time_ns = 0;
  Pose T_world_camera;
  bool goes_on = false;
};

/// The filter's joint estimate of the vehicle now, of the vehicle when the submap was opened, and of the
/// submap's landmarks and views. All storage has its size from construction, so copying allocates nothing.
struct Submap {
  Submap() = default;
  Submap(int parameter_count, int max_landmarks, int max_views = 0)
      : parameters(Eigen::VectorXd::Zero(parameter_count)),
        start_extras(Eigen::VectorXd::Zero(kExtraCount + parameter_count)),
        landmarks(max_landmarks),
        views(max_views) {
    const int size = 2 * (kNavSize + parameter_count) + 3 * max_landmarks + 6 * max_views;
    covariance.setZero(size, size);
  }

  /// Besides its pose and the parameters, a vehicle has a velocity along its own axes, and two biases.
  static constexpr int kExtraCount = 9;

  /// From 0. A submap is reported every few seconds while it is open, and once more as it closes.
  std::uint64_t number = 0;
  bool is_closed = false;
  TimeNs start_ns = 0;
  TimeNs time_ns = 0;
  /// WorldFrame::move_count().
  std::uint32_t frame_moves = 0;
  /// Whether the filter's frame is tied to the Earth in place, heading and depth.
  std::array<bool, 3> is_tied{};
  /// Whether each of these was measured while the submap was open.
  std::array<bool, 3> was_measured{};
  /// How far two views of one landmark may differ, however many sightings there are of each.
  double landmark_size_m = 0;
  /// The true baseline of the cameras, as a multiple of the calibration's.
  double baseline_scale = 1;
  double baseline_scale_sigma = 0;

  NavState vehicle;
  Eigen::VectorXd parameters;
  /// Of the tracked point, like the vehicle's.
  Pose T_world_start;
  Eigen::VectorXd start_extras;
  std::vector<SubmapLandmark> landmarks;
  int landmark_count = 0;
  std::vector<SubmapView> views;
  int view_count = 0;
  /// Its top left corner, in the order: vehicle, parameters, start's turn, position and extras, landmarks,
  /// and each view's turn and position.
  Eigen::MatrixXd covariance;
};

/// Where the map says that the vehicle was at the time of a submap's report.
struct MapCorrection {
  TimeNs time_ns = 0;
  std::uint32_t frame_moves = 0;
  /// A turn about the vertical, and a shift.
  Pose T_map_filter;
  /// The vehicle then, in the filter's frame.
  Vec3 position_m = Vec3::Zero();
  /// Of its position and heading then: as the filter had it, and as the map has it.
  Eigen::Matrix4d filter_covariance = Eigen::Matrix4d::Zero();
  Eigen::Matrix4d map_covariance = Eigen::Matrix4d::Zero();
};

}  // namespace reckon
