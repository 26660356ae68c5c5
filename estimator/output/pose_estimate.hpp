#pragma once

#include <optional>

#include "estimator/geometry/earth.hpp"
#include "estimator/geometry/types.hpp"

namespace reckon {

/// Whether to steer by the pose, and if not, why not.
enum class Validity : std::uint8_t {
  valid,
  unaided,   ///< no DVL velocity, no fix and no vision, yet or for too long
  disputed,  ///< a DVL or camera and the estimate disagree, and it is not yet known which is wrong
  velocity_uncertain,
  position_uncertain,
  no_scale,  ///< a single camera gives the track's shape, and nothing yet gives its size
};

/// The body at one instant, as it was known then.
struct PoseEstimate {
  TimeNs time_ns = 0;
  Validity validity = Validity::unaided;

  /// The best estimate. It jumps when it is corrected.
  Pose T_world_body;
  /// For the controller: it never jumps, and so drifts from the best estimate in north, east and heading.
  Pose T_smooth_body;
  Vec3 v_world = Vec3::Zero();
  Vec3 v_body = Vec3::Zero();
  Vec3 rate_body = Vec3::Zero();
  /// Of position, attitude (about the world's axes) and velocity in the world, in this order.
  Eigen::Matrix<double, 9, 9> covariance = Eigen::Matrix<double, 9, 9>::Zero();

  /// Set once the frame has an origin, and the vehicle a place in it.
  std::optional<Geodetic> geodetic;
  /// False while headings count from the first pose and not from north.
  bool heading_is_true = false;
  /// False while lengths are in a single camera's own unit, which is only roughly a metre.
  bool has_scale = true;

  std::uint32_t jump_count = 0;
  Vec3 last_jump_m = Vec3::Zero();
  double last_jump_heading_rad = 0;

  [[nodiscard]] bool valid() const { return validity == Validity::valid; }
  [[nodiscard]] Vec3 position_sigma_m() const { return covariance.diagonal().head<3>().cwiseSqrt(); }
  [[nodiscard]] Vec3 attitude_sigma_rad() const { return covariance.diagonal().segment<3>(3).cwiseSqrt(); }
  [[nodiscard]] Vec3 velocity_sigma_m_s() const { return covariance.diagonal().tail<3>().cwiseSqrt(); }
};

}  // namespace reckon
