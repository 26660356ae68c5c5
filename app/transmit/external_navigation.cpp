#include "app/transmit/external_navigation.hpp"

#include <utility>

namespace reckon {
namespace {

using Mat6 = Eigen::Matrix<double, 6, 6>;

/// ArduSub takes a source that is silent for 300 ms as failed.
constexpr double kLeastNavigationHz = 4;
/// The autopilot takes a delta for the velocity of now, which one across a gap in the poses is not.
constexpr double kLongestDeltaS = 1;
/// ArduSub's defaults for the velocity's noise at a confidence of 0 and of 100.
constexpr double kNoiseWithoutConfidenceMS = 0.9;
constexpr double kNoiseWithFullConfidenceMS = 0.1;
/// Roll and yaw lose their meaning as the nose points up or down. This keeps their variances finite.
constexpr double kLeastCosPitch = 0.02;

mavlink::Floats3 floats_of(const Vec3& v) {
  return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z())};
}

mavlink::Covariance upper_triangle(const Mat6& matrix) {
  mavlink::Covariance packed{};
  std::size_t next = 0;
  for (int row = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column) packed[next++] = static_cast<float>(matrix(row, column));
  }
  return packed;
}

/// Of position, roll, pitch and yaw. The estimate's is of turns about the world's axes.
mavlink::Covariance euler_pose_covariance(const PoseEstimate& pose, const Vec3& rpy_rad) {
  const double c = std::cos(rpy_rad.z());
  const double s = std::sin(rpy_rad.z());
  const Eigen::RowVector3d roll =
      Eigen::RowVector3d(c, s, 0) / std::max(std::cos(rpy_rad.y()), kLeastCosPitch);
  Mat6 J = Mat6::Identity();
  J.block<1, 3>(3, 3) = roll;
  J.block<1, 3>(4, 3) = Eigen::RowVector3d(-s, c, 0);
  J.block<1, 3>(5, 3) += std::sin(rpy_rad.y()) * roll;
  const Mat6 JP = J.lazyProduct(pose.covariance.topLeftCorner<6, 6>());
  return upper_triangle(JP.lazyProduct(J.transpose()));
}

/// Along the world's axes, but less what only the attitude's error adds: the doubt of the velocity as the
/// vehicle itself sees it. A DVL knows that however far the heading has drifted.
Mat3 own_velocity_covariance(const PoseEstimate& pose) {
  Eigen::Matrix<double, 3, 6> J;
  J << skew(pose.v_world), Mat3::Identity();
  const Eigen::Matrix<double, 3, 6> JP = J.lazyProduct(pose.covariance.bottomRightCorner<6, 6>());
  return JP.lazyProduct(J.transpose());
}

/// From 1 to 100, such that ArduSub assumes the noise that the velocity has.
double confidence_in(const PoseEstimate& pose) {
  const double sigma_m_s = std::sqrt(std::max(own_velocity_covariance(pose).diagonal().maxCoeff(), 0.0));
  const double share =
      (kNoiseWithoutConfidenceMS - sigma_m_s) / (kNoiseWithoutConfidenceMS - kNoiseWithFullConfidenceMS);
  return std::clamp(100 * share, 1.0, 100.0);
}

}  // namespace

ExternalNavigation::ExternalNavigation(const YamlValue& keys, bool is_live)
    : is_px4_(keys.require("kind").one_of({"ardusub", "px4"}) == 1),
      kind_(is_px4_ ? Kind::odometry : Kind::delta),
      rate_hz_(keys.number_or("rate_hz", is_px4_ ? 30 : 10, {kLeastNavigationHz, 100})),
      pace_(rate_hz_),
      intake_(keys, is_live) {
  if (const auto value = keys.find("message")) {
    kind_ =
        static_cast<Kind>(value->one_of({"ODOMETRY", "VISION_POSITION_DELTA", "VISION_POSITION_ESTIMATE"}));
    if (is_px4_ && kind_ == Kind::delta) value->fail("PX4 does not read this message; use ODOMETRY");
  }
}

double ExternalNavigation::bytes_per_s() const {
  constexpr std::array kFrameBytes = {245, 56, 129};
  constexpr double kHeartbeatAndSyncBytes = 21 + 30;
  return rate_hz_ * kFrameBytes.at(static_cast<std::size_t>(kind_)) + kHeartbeatAndSyncBytes;
}

std::optional<mavlink::Outbox::Letter> ExternalNavigation::take(const PoseEstimate& pose, TimeNs now_ns) {
  const std::optional<TimeNs> stamp_ns = intake_.stamp_ns(pose, now_ns);
  if (!stamp_ns) delta_from_.reset();
  if (!stamp_ns || !pace_.admits(*stamp_ns)) return std::nullopt;
  const auto time_us = static_cast<std::uint64_t>(*stamp_ns / 1000);
  const TimeNs expires_ns = intake_.expiry_ns(*stamp_ns);
  if (kind_ == Kind::odometry) return {{odometry(pose, time_us), expires_ns}};
  if (kind_ == Kind::estimate) return {{estimate(pose, time_us), expires_ns}};
  if (const auto message = delta(pose, time_us)) return {{*message, expires_ns}};
  return std::nullopt;
}

mavlink::Odometry ExternalNavigation::odometry(const PoseEstimate& pose, std::uint64_t time_us) const {
  const Quat R_vehicle_body = intake_.R_body_vehicle().conjugate();
  const Quat q = pose.T_world_body.rotation * intake_.R_body_vehicle();
  const Mat3 R = q.toRotationMatrix();
  Mat6 twist = Mat6::Zero();
  twist.topLeftCorner<3, 3>() = R.transpose() * own_velocity_covariance(pose) * R;
  twist.diagonal().tail<3>().setConstant(NAN);  // The estimate does not carry the rates' variances.
  return {
      .time_us = time_us,
      .position_m = floats_of(pose.T_world_body.translation),
      .orientation_wxyz = {static_cast<float>(q.w()), static_cast<float>(q.x()), static_cast<float>(q.y()),
                           static_cast<float>(q.z())},
      .velocity_m_s = floats_of(R_vehicle_body * pose.v_body),
      .rate_rad_s = floats_of(R_vehicle_body * pose.rate_body),
      .pose_covariance = euler_pose_covariance(pose, to_rpy(q)),
      .velocity_covariance = upper_triangle(twist),
      // ArduSub drops any frame but LOCAL_FRD, and takes that for north, east and down.
      .frame = is_px4_ && pose.heading_is_true ? mavlink::Odometry::local_ned : mavlink::Odometry::local_frd,
      .reset_counter = static_cast<std::uint8_t>(pose.jump_count),
      .quality = static_cast<std::int8_t>(std::lround(confidence_in(pose)))};
}

mavlink::VisionPositionEstimate ExternalNavigation::estimate(const PoseEstimate& pose,
                                                             std::uint64_t time_us) const {
  const Vec3 rpy_rad = to_rpy(pose.T_world_body.rotation * intake_.R_body_vehicle());
  return {time_us, floats_of(pose.T_world_body.translation), floats_of(rpy_rad),
          euler_pose_covariance(pose, rpy_rad), static_cast<std::uint8_t>(pose.jump_count)};
}

std::optional<mavlink::Message> ExternalNavigation::delta(const PoseEstimate& pose, std::uint64_t time_us) {
  const Pose to = pose.T_smooth_body * Pose{intake_.R_body_vehicle()};
  const std::optional<StampedPose> from = std::exchange(delta_from_, StampedPose{pose.time_ns, to});
  if (!from) return std::nullopt;
  const TimeNs interval_us = (pose.time_ns - from->time_ns) / 1000;
  if (interval_us <= 0 || to_seconds(pose.time_ns - from->time_ns) > kLongestDeltaS) return std::nullopt;
  return mavlink::VisionPositionDelta{
      time_us, static_cast<std::uint64_t>(interval_us),
      floats_of(log_rotation(from->T_world_body.rotation.conjugate() * to.rotation)),
      floats_of(to.rotation.conjugate() * (to.translation - from->T_world_body.translation)),
      static_cast<float>(confidence_in(pose))};
}

}  // namespace reckon
