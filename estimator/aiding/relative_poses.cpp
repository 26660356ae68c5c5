#include "estimator/aiding/relative_poses.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// A relative pose depends on its own keyframe, the oldest, and the scale, in this order.
constexpr int kInvolved = 13;
using RelativeJacobian = Eigen::Matrix<double, 6, kInvolved>;

Pose relative_pose(const MapState& oldest, const MapState& frame, double scale) {
  Pose T = oldest.T_world_item.inverse() * frame.T_world_item;
  T.translation /= scale;
  return T;
}

RelativeJacobian relative_jacobian(const MapState& oldest, const MapState& frame, double scale) {
  const Mat3 R = oldest.T_world_item.rotation.conjugate().toRotationMatrix();
  RelativeJacobian J = RelativeJacobian::Zero();
  J.block<3, 3>(0, 0) = R;
  J.block<3, 3>(0, 6) = -R;
  J.block<3, 3>(3, 3) = R / scale;
  J.block<3, 3>(3, 6) = R * skew(frame.T_world_item.translation - oldest.T_world_item.translation) / scale;
  J.block<3, 3>(3, 9) = -R / scale;
  J.block<3, 1>(3, 12) = R * (oldest.point_world() - frame.point_world()) / square(scale);
  return J;
}

const MapState* keyframe_at(const Filter& filter, TimeNs time_ns) {
  for (const MapState& item : filter.map()) {
    if (item.kind == MapState::Kind::keyframe && item.time_ns == time_ns) return &item;
  }
  return nullptr;
}

}  // namespace

void describe_keyframes(const Filter& filter, int scale_index, std::optional<std::uint64_t> left_out,
                        WindowPrior& prior) {
  const auto P = filter.covariance().matrix();
  prior.scale = 1 + filter.parameter(scale_index);
  prior.covariance(0, 0) = P(scale_index, scale_index);
  prior.count = 0;
  const MapState* oldest = nullptr;
  for (const MapState& item : filter.map()) {
    if (item.kind != MapState::Kind::keyframe || item.id == left_out) continue;
    if (prior.count == static_cast<int>(prior.frames.size())) --prior.count;  // The window will see the gap.
    if (oldest == nullptr) oldest = &item;
    prior.frames[prior.count++] = {item.time_ns, relative_pose(*oldest, item, prior.scale)};
  }
  const auto involved = [&](int frame) {
    const int own = keyframe_at(filter, prior.frames[frame].time_ns)->index;
    std::array<int, kInvolved> indices{};
    for (int k = 0; k < 12; ++k) indices[k] = k < 6 ? own + k : oldest->index + k - 6;
    indices[12] = scale_index;
    return indices;
  };
  const auto jacobian = [&](int frame) {
    return relative_jacobian(*oldest, *keyframe_at(filter, prior.frames[frame].time_ns), prior.scale);
  };
  for (int row = 1; row < prior.count; ++row) {
    const auto rows = involved(row);
    const RelativeJacobian J_row = jacobian(row);
    const int at = window_error_index(row);
    for (int column = 1; column <= row; ++column) {
      const auto columns = involved(column);
      Eigen::Matrix<double, kInvolved, kInvolved> block;
      for (int k = 0; k < block.size(); ++k) block(k) = P(rows[k % kInvolved], columns[k / kInvolved]);
      const RelativeJacobian JP = J_row.lazyProduct(block);
      const Eigen::Matrix<double, 6, 6> cross = JP.lazyProduct(jacobian(column).transpose());
      prior.covariance.block<6, 6>(at, window_error_index(column)) = cross;
      prior.covariance.block<6, 6>(window_error_index(column), at) = cross.transpose();
      prior.covariance.block<6, 1>(at, 0) = JP.col(12);
      prior.covariance.block<1, 6>(0, at) = JP.col(12).transpose();
    }
  }
}

FactorRows::FactorRows(const WindowFactor& factor, const Filter& filter, int scale_index,
                       ScaleDirection direction)
    : factor_(factor), scale_index_(scale_index), scale_(1 + filter.parameter(scale_index)) {
  const MapState* oldest = keyframe_at(filter, factor.frames[0].time_ns);
  if (oldest == nullptr || factor.count > kMaxFrames) return;
  R_world_oldest_ = oldest->T_world_item.rotation.toRotationMatrix();
  for (int frame = 0; frame < factor.count; ++frame) {
    const MapState* item = keyframe_at(filter, factor.frames[frame].time_ns);
    if (item == nullptr) return;
    const Pose own = relative_pose(*oldest, *item, scale_);
    const Pose& theirs = factor.frames[frame].T_oldest_camera;
    Vec3 place = item->first_place.value_or(Vec3::Zero());
    if (!item->first_place && frame > 0) {
      place = links_[frame - 1].first_place +
              R_world_oldest_ * (theirs.translation - factor.frames[frame - 1].T_oldest_camera.translation);
    }
    Vec3 shift = R_world_oldest_.transpose() * (item->point_world() - oldest->point_world()) / scale_;
    if (direction == ScaleDirection::first_places && frame > 0) {
      shift = R_world_oldest_.transpose() * (place - links_[0].first_place);
    }
    links_[frame] = {item->id,
                     item->index,
                     log_rotation(own.rotation * theirs.rotation.conjugate()),
                     own.translation - theirs.translation,
                     item->T_world_item.translation - oldest->T_world_item.translation,
                     place,
                     -shift / scale_};
  }
  is_complete_ = true;
}

double FactorRows::fill(int row, Eigen::Ref<Eigen::VectorXd> jacobian) const {
  const auto root = factor_.root.col(row);
  const int oldest = links_[0].index;
  double residual = factor_.residual[row] - root[0] * (scale_ - factor_.scale);
  jacobian[scale_index_] = root[0];
  for (int frame = 1; frame < factor_.count; ++frame) {
    const Link& link = links_[frame];
    const Vec3 per_turn = root.segment<3>(window_error_index(frame));
    const Vec3 per_shift = root.segment<3>(window_error_index(frame) + 3);
    residual -= per_turn.dot(link.turn_error) + per_shift.dot(link.shift_error);
    const Vec3 per_attitude = R_world_oldest_ * per_turn;
    const Vec3 per_position = R_world_oldest_ * per_shift / scale_;
    jacobian.segment<3>(link.index) = per_attitude;
    jacobian.segment<3>(link.index + 3) = per_position;
    jacobian.segment<3>(oldest) += per_position.cross(link.offset_m) - per_attitude;
    jacobian.segment<3>(oldest + 3) -= per_position;
    jacobian[scale_index_] += per_shift.dot(link.shift_per_scale);
  }
  return residual;
}

void FactorRows::keep_first_places(Filter& filter) const {
  for (int frame = 0; frame < factor_.count; ++frame)
    filter.set_first_place(links_[frame].id, links_[frame].first_place);
}

}  // namespace reckon
