#include "estimator/filter/filter.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

int error_count(const FilterCapacity& capacity) {
  return kNavSize + capacity.parameters + 6 * (capacity.keyframes + capacity.starts + capacity.views) +
         3 * capacity.landmarks;
}

}  // namespace

Filter::Filter(const FilterCapacity& capacity)
    : capacity_(capacity),
      parameters_(Eigen::VectorXd::Zero(capacity.parameters)),
      map_(capacity.keyframes + capacity.starts + capacity.views + capacity.landmarks),
      covariance_(error_count(capacity), capacity.for_smoother ? error_count(capacity) : 0),
      direction_(Eigen::VectorXd::Zero(error_count(capacity))) {
  for (int index = 0; index < kNavSize; ++index) covariance_.append(0);
}

double Filter::body_velocity_variance() const {
  Eigen::Matrix<double, 3, 6> J;
  J << skew(nav_.v_world), Mat3::Identity();
  const Eigen::Matrix<double, 3, 6> JP = J.lazyProduct(covariance_.matrix().topLeftCorner<6, 6>());
  return JP.cwiseProduct(J).rowwise().sum().maxCoeff();
}

void Filter::start(const NavState& state, const NavMatrix& covariance) {
  for (int index = 0; index < kNavSize; ++index) pin(index);
  Transition transition{state, {}, covariance};
  transition.jacobian.setZero();
  // Not predict(), which would take the start's distance from the origin to share the errors of the scales.
  nav_ = state;
  covariance_.propagate(transition);
}

void Filter::predict(const Transition& transition) {
  const Vec3 carried = transition.jacobian.block<3, 3>(kVelocity, kVelocity) * nav_.v_world;
  const Vec3 coasted = nav_.p_world + transition.jacobian.block<3, 3>(kPosition, kVelocity) * nav_.v_world;
  nav_ = transition.next;
  covariance_.propagate(transition);
  share_scale_error(nav_.v_world - carried);
  if (length_scale_index_) {
    const double unit = 1 + parameter(*length_scale_index_);
    covariance_.couple(kVelocity, *length_scale_index_, (nav_.v_world - carried) / unit);
    covariance_.couple(kPosition, *length_scale_index_, (nav_.p_world - coasted) / unit);
  }
}

void Filter::update(const Observation& observation) {
  const Vec3 per_unit = position_per_unit();
  correct(covariance_.update(length_scale_index_ ? guard_unit(observation) : observation), per_unit,
          observation.in_body_frame, nullptr);
}

void Filter::update(const LinearRows& rows) {
  const Vec3 per_unit = position_per_unit();
  const auto oldest = std::ranges::find(map(), MapState::Kind::keyframe, &MapState::kind);
  correct(covariance_.update(rows), per_unit, true, oldest == map().end() ? nullptr : &*oldest);
}

void Filter::nudge(int index, double change) {
  if (!(variance(index) > 0)) return;
  direction_.head(covariance_.size()) = covariance_.matrix().col(index) * (change / variance(index));
  correct(std::as_const(direction_).head(covariance_.size()), position_per_unit(), true, nullptr);
}

void Filter::correct(const Covariance::VectorView& error, const Vec3& per_unit, bool in_body_frame,
                     const MapState* pivot) {
  const double unit = length_scale_index_ ? 1 + parameter(*length_scale_index_) : 1;
  const NavState before = nav_;
  nav_ = plus(nav_, error.head<kNavSize>());
  const Mat3 pivot_arc = left_jacobian(error.segment<3>(pivot != nullptr ? pivot->index : kAttitude));
  if (pivot != nullptr) nav_.p_world = before.p_world + pivot_arc * error.segment<3>(kPosition);
  parameters_ += error.segment(kNavSize, parameters_.size());

  // An attitude error θ now swings a vector that is longer by Δ: its error gains θ × Δ. After a measurement
  // in the world's frame only the heading is carried, or a depth would read a tilt from a large Δ.
  const auto carry = [&](int index, int attitude_index, const Vec3& change) {
    if (in_body_frame) {
      covariance_.mix(index, Mat3::Identity(), attitude_index, -skew(change));
    } else {
      covariance_.couple(index, attitude_index + 2, Vec3::UnitZ().cross(change));
    }
  };
  // What the correction has moved, beyond what the new unit explains, shares the unit's error from now on.
  const auto share_unit = [&](int index, const Vec3& change, const Vec3& in_units) {
    if (!length_scale_index_) return;
    const int scale = *length_scale_index_;
    covariance_.couple(index, scale,
                       (change - error[scale] * in_units) / std::max(1 + parameter(scale), 0.05));
  };
  const Vec3 velocity_change = nav_.v_world - before.v_world;
  const Vec3 rate_change = nav_.R_world_body * (before.gyro_bias - nav_.gyro_bias);
  carry(kVelocity, kAttitude, velocity_change);
  carry(kPosition, kAttitude, nav_.p_world - before.p_world);
  share_unit(kVelocity, velocity_change, before.v_world / unit);
  share_unit(kPosition, nav_.p_world - before.p_world, per_unit);
  share_scale_error(velocity_change);
  for (MapState& item : held()) {
    const bool is_camera = item.kind == MapState::Kind::keyframe || item.kind == MapState::Kind::view;
    const int attitude_index = item.size() == 6 ? item.index : kAttitude;
    const Vec3 turn = error.segment<3>(attitude_index);
    const Vec3 change = (pivot != nullptr || item.size() == 3 ? pivot_arc : left_jacobian(turn)) *
                        error.segment<3>(item.position_index());
    const Vec3 point_before = item.point_world();
    if (item.size() == 6)
      item.T_world_item.rotation = (exp_rotation(turn) * item.T_world_item.rotation).normalized();
    item.T_world_item.translation += change;
    carry(item.position_index(), attitude_index, change);
    share_unit(item.position_index(), item.point_world() - point_before,
               per_unit + (point_before - before.p_world) / unit);
    if (is_camera && keyframe_offset_index_) {
      // Or the next keyframe, taken at the corrected speed, would seem to reveal the offset.
      covariance_.couple(item.index, *keyframe_offset_index_, rate_change);
      covariance_.couple(item.position_index(), *keyframe_offset_index_, velocity_change);
    }
  }
}

int Filter::add_parameter(double sigma) {
  if (covariance_.size() >= kNavSize + capacity_.parameters) {
    throw std::logic_error("the filter was built for fewer parameters");
  }
  return covariance_.append(square(sigma));
}

void Filter::fade(int index, double kept_share, double sigma) {
  double& value = index < kNavSize ? nav_.gyro_bias[index - kGyroBias] : parameters_[index - kNavSize];
  value *= kept_share;
  covariance_.scale(index, kept_share);
  covariance_.add_variance(index, (1 - square(kept_share)) * square(sigma));
}

void Filter::doubt(int index, double sigma) {
  covariance_.add_variance(index, square(sigma));
}

void Filter::doubt_heading(const Vec3& pivot, double sigma_rad) {
  const Vec3 turn(0, 0, sigma_rad);
  direction_.setZero();
  direction_.head<kMotionSize>() << turn, turn.cross(nav_.v_world), turn.cross(nav_.p_world - pivot);
  for (const MapState& item : map()) {
    if (item.size() == 6) direction_.segment<3>(item.index) = turn;
    direction_.segment<3>(item.position_index()) = turn.cross(item.T_world_item.translation - pivot);
  }
  covariance_.add_along(direction_.head(covariance_.size()));
}

void Filter::doubt_place(int axis, double sigma_m) {
  direction_.setZero();
  direction_[kPosition + axis] = sigma_m;
  for (const MapState& item : map()) direction_[item.position_index() + axis] = sigma_m;
  covariance_.add_along(direction_.head(covariance_.size()));
}

void Filter::move_frame(const Pose& T_new_old) {
  const Mat3 R = T_new_old.rotation.toRotationMatrix();
  const auto rotate = [&](int first, int count) {
    for (int index = first; index < first + count; index += 3) covariance_.mix(index, R, index, Mat3::Zero());
  };
  nav_ = in_frame(T_new_old, nav_);
  rotate(0, kMotionSize);
  for (MapState& item : held()) {
    item.T_world_item = T_new_old * item.T_world_item;
    if (item.first_place) item.first_place = R * *item.first_place;
    rotate(item.index, item.size());
  }
}

void Filter::pin_place(int axis) {
  for (const MapState& item : map()) {
    covariance_.couple(item.position_index(), kPosition + axis, -Vec3::Unit(axis));
  }
  pin(kPosition + axis);
}

}  // namespace reckon
