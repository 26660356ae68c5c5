// The part of Filter that adds and removes keyframes and landmarks.
#include <algorithm>

#include "estimator/filter/filter.hpp"
#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

using PointJacobian = Eigen::Matrix<double, 3, kNavSize>;

PointJacobian selecting(int index) {
  PointJacobian jacobian = PointJacobian::Zero();
  jacobian.middleCols<3>(index).setIdentity();
  return jacobian;
}

}  // namespace

std::optional<std::uint64_t> Filter::add_keyframe(const KeyframeSource& source) {
  return add_pose(MapState::Kind::keyframe, source);
}

std::optional<std::uint64_t> Filter::add_view(const KeyframeSource& source) {
  return add_pose(MapState::Kind::view, source);
}

std::optional<std::uint64_t> Filter::add_pose(MapState::Kind kind, const KeyframeSource& source) {
  if (!has_room(kind)) return std::nullopt;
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
      hold(kind, index,
           {R_later * source.T_point_sensor.rotation, nav_.p_world + source.later_s * nav_.v_world + arm});
  held().back().time_ns = source.time_ns;
  held().back().point_item = source.T_point_sensor.inverse().translation;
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

std::optional<std::uint64_t> Filter::add_start() {
  if (!has_room(MapState::Kind::start)) return std::nullopt;
  const int index = covariance_.append(selecting(kAttitude), Mat3::Zero());
  covariance_.append(selecting(kPosition), Mat3::Zero());
  return hold(MapState::Kind::start, index, {nav_.R_world_body, nav_.p_world});
}

const MapState& Filter::item(std::uint64_t id) const {
  return *std::ranges::lower_bound(map(), id, {}, &MapState::id);
}

void Filter::copy_extras(int index) {
  const Mat3 R_body_world = nav_.R_world_body.conjugate().toRotationMatrix();
  const Mat3 per_turn = R_body_world * skew(nav_.v_world);
  auto weights = direction_.head(covariance_.size());
  for (int k = 0; k < index - 6; ++k) {
    weights.setZero();
    if (k < 3) {
      weights.segment<3>(kAttitude) = per_turn.row(k);
      weights.segment<3>(kVelocity) = R_body_world.row(k);
    } else {
      weights[kGyroBias + k - 3] = 1;
    }
    covariance_.replace(index + k, weights);
  }
  const int count = index - kNavSize;
  parameters_.segment<9>(count) << R_body_world * nav_.v_world, nav_.gyro_bias, nav_.accel_bias;
  parameters_.segment(count + 9, count) = parameters_.head(count);
}

void Filter::remove(std::uint64_t id) {
  const auto items = held();
  const auto gone = std::ranges::find(items, id, &MapState::id);
  if (gone == items.end()) return;
  const int freed = gone->size();
  covariance_.erase(gone->index, freed);
  for (auto item = gone; item + 1 != items.end(); ++item) {
    *item = *(item + 1);
    item->index -= freed;
  }
  --map_size_;
}

void Filter::set_first_place(std::uint64_t id, const std::optional<Vec3>& place) {
  const auto item = std::ranges::find(held(), id, &MapState::id);
  if (item != held().end()) item->first_place = place;
}

void Filter::remove_keyframes_before(TimeNs time_ns) {
  for (std::size_t k = map_size_; k-- > 0;) {
    if (map_[k].kind == MapState::Kind::keyframe && map_[k].time_ns < time_ns) remove(map_[k].id);
  }
}

bool Filter::has_room(MapState::Kind kind) const {
  const std::array room = {capacity_.keyframes, capacity_.landmarks, capacity_.starts, capacity_.views};
  return std::ranges::count(map(), kind, &MapState::kind) < room.at(static_cast<std::size_t>(kind));
}

std::uint64_t Filter::hold(MapState::Kind kind, int index, const Pose& T_world_item) {
  map_[map_size_++] = {next_id_, kind, index, T_world_item};
  return next_id_++;
}

}  // namespace reckon
