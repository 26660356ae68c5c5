#include "estimator/filter/filter.hpp"

#include <algorithm>
#include <stdexcept>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

using PointJacobian = Eigen::Matrix<double, 3, kNavSize>;

int error_count(const FilterCapacity& capacity) {
  return kNavSize + capacity.parameters + 6 * capacity.keyframes + 3 * capacity.landmarks;
}

PointJacobian selecting(int index) {
  PointJacobian jacobian = PointJacobian::Zero();
  jacobian.middleCols<3>(index).setIdentity();
  return jacobian;
}

}  // namespace

Filter::Filter(const FilterCapacity& capacity)
    : capacity_(capacity),
      parameters_(Eigen::VectorXd::Zero(capacity.parameters)),
      map_(capacity.keyframes + capacity.landmarks),
      departed_(capacity.for_smoother ? map_.size() : 0),
      covariance_(error_count(capacity), capacity.for_smoother ? kNavSize + capacity.parameters : 0,
                  6 * static_cast<int>(departed_.size())),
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
  predict(transition);
}

void Filter::predict(const Transition& transition) {
  const Vec3 carried = transition.jacobian.block<3, 3>(kVelocity, kVelocity) * nav_.v_world;
  nav_ = transition.next;
  covariance_.propagate(transition);
  share_scale_error(nav_.v_world - carried);
}

void Filter::update(const Observation& observation) {
  note_scale_direction();
  correct(covariance_.update(observation), observation.in_body_frame);
}

void Filter::update(const LinearRows& rows) {
  note_scale_direction();
  correct(covariance_.update(rows), true);
}

void Filter::note_scale_direction() {
  if (!length_scale_index_) return;
  const int index = *length_scale_index_;
  direction_.head(covariance_.size()) = covariance_.matrix().col(index) / std::max(variance(index), 1e-18);
}

void Filter::correct(const Covariance::VectorView& error, bool in_body_frame) {
  const NavState before = nav_;
  nav_ = plus(nav_, error.head<kNavSize>());
  parameters_ += error.segment(kNavSize, parameters_.size());

  // An attitude error θ now swings a vector that is longer by Δ: its error gains θ × Δ. After a measurement
  // in the world's frame only the heading is carried, or a depth would read a tilt from a large Δ.
  const auto carry = [&](int index, int attitude_index, const Vec3& change) {
    if (in_body_frame) {
      covariance_.mix(index, Mat3::Identity(), attitude_index, -skew(change));
    } else {
      covariance_.couple(index, attitude_index + 2, Vec3::UnitZ().cross(change));
    }
    if (!length_scale_index_) return;
    const int scale = *length_scale_index_;
    const Vec3 unexplained = change - error[scale] * direction_.segment<3>(index);
    covariance_.couple(index, scale, unexplained / std::max(1 + parameter(scale), 0.05));
  };
  const Vec3 velocity_change = nav_.v_world - before.v_world;
  const Vec3 rate_change = nav_.R_world_body * (before.gyro_bias - nav_.gyro_bias);
  carry(kVelocity, kAttitude, velocity_change);
  carry(kPosition, kAttitude, nav_.p_world - before.p_world);
  share_scale_error(velocity_change);
  for (MapState& item : held()) {
    const bool is_keyframe = item.kind == MapState::Kind::keyframe;
    const int attitude_index = is_keyframe ? item.index : kAttitude;
    const Vec3 turn = error.segment<3>(attitude_index);
    const Vec3 change = left_jacobian(turn) * error.segment<3>(item.position_index());
    item.T_world_item.rotation = (exp_rotation(turn) * item.T_world_item.rotation).normalized();
    item.T_world_item.translation += change;
    carry(item.position_index(), attitude_index, change);
    if (is_keyframe && keyframe_offset_index_) {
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
    if (item.kind == MapState::Kind::keyframe) direction_.segment<3>(item.index) = turn;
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
    rotate(item.index, item.size());
  }
}

void Filter::pin_place(int axis) {
  for (const MapState& item : map()) {
    covariance_.couple(item.position_index(), kPosition + axis, -Vec3::Unit(axis));
  }
  pin(kPosition + axis);
}

std::optional<std::uint64_t> Filter::add_keyframe(const KeyframeSource& source) {
  if (!has_room(MapState::Kind::keyframe)) return std::nullopt;
  const Quat R_later = nav_.R_world_body * exp_rotation(source.later_s * source.rate_body);
  const Vec3 arm = R_later * source.T_point_sensor.translation;
  PointJacobian place = selecting(kPosition);
  place.middleCols<3>(kAttitude) = -skew(arm);
  place.middleCols<3>(kVelocity).diagonal().setConstant(source.later_s);
  const int index = covariance_.append(selecting(kAttitude), Mat3::Zero());
  covariance_.append(place, Mat3::Zero());
  if (keyframe_offset_index_) {
    const Vec3 rate_world = R_later * source.rate_body;
    covariance_.couple(index, *keyframe_offset_index_, rate_world);
    covariance_.couple(index + 3, *keyframe_offset_index_, nav_.v_world + rate_world.cross(arm));
  }
  const std::uint64_t id =
      hold(MapState::Kind::keyframe, index,
           {R_later * source.T_point_sensor.rotation, nav_.p_world + source.later_s * nav_.v_world + arm});
  held().back().time_ns = source.time_ns;
  return id;
}

std::optional<std::uint64_t> Filter::add_landmark(const Vec3& offset_body, const Mat3& noise_body) {
  if (!has_room(MapState::Kind::landmark)) return std::nullopt;
  const Mat3 R = nav_.R_world_body.toRotationMatrix();
  PointJacobian jacobian = selecting(kPosition);
  jacobian.middleCols<3>(kAttitude) = -skew(R * offset_body);
  const int index = covariance_.append(jacobian, R * noise_body * R.transpose());
  return hold(MapState::Kind::landmark, index, {Quat::Identity(), nav_.p_world + R * offset_body});
}

void Filter::remove(std::uint64_t id) {
  const auto items = held();
  const auto gone = std::ranges::find(items, id, &MapState::id);
  if (gone == items.end()) return;
  if (capacity_.for_smoother) departed_.at(departed_size_++) = *gone;
  const int freed = gone->size();
  covariance_.erase(gone->index, freed);
  for (auto item = gone; item + 1 != items.end(); ++item) {
    *item = *(item + 1);
    item->index -= freed;
  }
  --map_size_;
}

void Filter::remove_keyframes_before(TimeNs time_ns) {
  for (std::size_t k = map_size_; k-- > 0;) {
    if (map_[k].kind == MapState::Kind::keyframe && map_[k].time_ns < time_ns) remove(map_[k].id);
  }
}

void Filter::mark() {
  covariance_.mark();
  departed_size_ = 0;
}

void Filter::share_scale_error(const Vec3& velocity_change) {
  if (!velocity_scale_index_) return;
  const Vec3 level_change(velocity_change.x(), velocity_change.y(), 0);
  covariance_.couple(kVelocity, *velocity_scale_index_,
                     -level_change / (1 + parameter(*velocity_scale_index_)));
}

bool Filter::has_room(MapState::Kind kind) const {
  return std::ranges::count(map(), kind, &MapState::kind) <
         (kind == MapState::Kind::keyframe ? capacity_.keyframes : capacity_.landmarks);
}

std::uint64_t Filter::hold(MapState::Kind kind, int index, const Pose& T_world_item) {
  map_[map_size_++] = {next_id_, kind, index, T_world_item};
  return next_id_++;
}

}  // namespace reckon
