#include "estimator/mapping/joint.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

/// Where the errors of its newest vehicle's turn lie.
std::optional<int> newest_turn(const Joint& joint) {
  std::optional<int> turn;
  for (const auto& [key, value] : joint.values) {
    if (value.is_vehicle && !value.is_view()) turn = joint.layout.index_of(key);
  }
  return turn;
}

/// The covariance is carried along as the filter's is, so that a turn of the whole map stays unobservable.
void move_all(Joint& joint, const Vector& errors) {
  Matrix swings = Matrix::Zero(errors.size(), 3);
  const std::optional<int> turn = newest_turn(joint);
  for (auto& [key, value] : joint.values) {
    const int index = joint.layout.index_of(key);
    move_value(value, &errors[index]);
    swings.middleRows<3>(index + value.position_index()) =
        -skew(errors.segment<3>(index + value.position_index()));
  }
  if (!turn) return;
  Matrix& P = joint.covariance;
  const Matrix half = P.middleCols<3>(*turn) + swings.lazyProduct(P.block<3, 3>(*turn, *turn)) / 2;
  Matrix left(P.rows(), 6);
  Matrix right(P.rows(), 6);
  left << swings, half;
  right << half, swings;
  subtract_symmetric(P, left, -right.transpose());
}

}  // namespace

Joint Joint::part(std::span<const MapKey> keys) const {
  Joint part{layout.part(keys)};
  for (const MapKey key : part.layout.keys()) part.values[key] = values.at(key);
  const std::vector<int> indices = layout.indices_of(part.layout);
  part.covariance = gather(covariance, indices, indices);
  return part;
}

Mat3 Joint::position_covariance(MapKey one, MapKey other) const {
  return covariance.block<3, 3>(layout.index_of(one) + values.at(one).position_index(),
                                layout.index_of(other) + values.at(other).position_index());
}

Eigen::Matrix4d Joint::place_covariance(MapKey vehicle) const {
  const int at = layout.index_of(vehicle);
  const std::vector<int> indices = {at + 3, at + 4, at + 5, at + 2};
  return gather(covariance, indices, indices);
}

void Joint::absorb(Quadratic cost, const MapValues& about) {
  std::vector<MapKey> new_keys = cost.layout.keys();
  std::erase_if(new_keys, [this](MapKey key) { return layout.has(key); });
  const Conditional fresh = cost.eliminate(new_keys);
  const std::vector<int> all = layout.indices_of(layout);
  const std::vector<int> shared = layout.indices_of(cost.layout);

  // What is left is no measurement with a covariance: most of its directions say nothing. So this is the
  // Kalman update in the form P − P (I + H P)⁻¹ H P, scaled to unit variances.
  const Vector unit = gather(Vector(covariance.diagonal()), shared).cwiseSqrt();
  const Matrix with_shared = gather(covariance, all, shared) * unit.cwiseInverse().asDiagonal();
  const Matrix correlation = unit.cwiseInverse().asDiagonal() * gather(covariance, shared, shared) *
                             unit.cwiseInverse().asDiagonal();
  const Matrix H = unit.asDiagonal() * cost.H * unit.asDiagonal();
  Matrix right(H.rows(), H.cols() + 1);
  right << H, unit.cwiseProduct(cost.gradient);
  const Matrix solved = solve_general(Matrix::Identity(H.rows(), H.cols()) + product(H, correlation), right);
  const Vector old_step = -with_shared.lazyProduct(solved.rightCols(1));
  subtract_symmetric(covariance, with_shared, product(solved.leftCols(H.cols()), with_shared.transpose()));

  const Matrix cross = product(fresh.gain, gather(covariance, shared, all));
  Matrix own = inverse_positive(fresh.information);
  subtract_symmetric(own, product(fresh.gain, gather(covariance, shared, shared)), -fresh.gain.transpose());
  const auto old_size = covariance.rows();
  covariance.conservativeResize(old_size + own.rows(), old_size + own.rows());
  covariance.bottomLeftCorner(own.rows(), old_size) = cross;
  covariance.topRightCorner(old_size, own.rows()) = cross.transpose();
  covariance.bottomRightCorner(own.rows(), own.rows()) = own;
  for (const MapKey key : fresh.own.keys()) {
    layout.add(key, fresh.own.size_of(key));
    values[key] = about.at(key);
  }
  Vector step(layout.size());
  step << old_step, fresh.step + fresh.gain.lazyProduct(gather(old_step, shared));
  move_all(*this, step);
}

void Joint::merge(std::span<const std::pair<MapKey, MapKey>> pairs) {
  const auto rows = static_cast<int>(3 * pairs.size());
  const std::optional<int> turn = newest_turn(*this);
  Matrix H = Matrix::Zero(rows, layout.size());
  Matrix gaps(rows, 1);
  std::vector<MapKey> kept = layout.keys();
  for (int row = 0; row < rows; row += 3) {
    const auto& [one, other] = pairs[row / 3];
    const Vec3 gap = values.at(other).position() - values.at(one).position();
    gaps.middleRows<3>(row) = gap;
    H.block<3, 3>(row, layout.index_of(one)).setIdentity();
    H.block<3, 3>(row, layout.index_of(other)) = -Mat3::Identity();
    // As the vehicle sees the gap, or closing it would seem to tell how the whole map is turned.
    if (turn) H.block<3, 3>(row, *turn) = -skew(gap);
    std::erase(kept, one);
  }
  const Matrix cross = product(H, covariance);
  const Matrix S = product(cross, H.transpose());
  const Matrix gain = solve_positive(S, cross).transpose();
  subtract_symmetric(covariance, gain, cross);
  move_all(*this, product(gain, gaps));
  *this = part(kept);
}

Joint joint_of(const Submap& submap, const DiveKeys& keys) {
  const NavState& nav = submap.vehicle;
  const Mat3 R_body_world = nav.R_world_body.conjugate().toRotationMatrix();
  MapValue now{true, {nav.R_world_body, nav.p_world}, Vector(submap.start_extras.size())};
  now.extras << R_body_world * nav.v_world, nav.gyro_bias, nav.accel_bias, submap.parameters;

  Joint joint;
  const auto add = [&joint](MapKey key, const MapValue& value) {
    joint.layout.add(key, value.size());
    joint.values[key] = value;
  };
  add(keys.vehicle(submap.number + 1), now);
  add(keys.vehicle(submap.number), {true, submap.T_world_start, submap.start_extras});
  for (const SubmapLandmark& landmark : std::span(submap.landmarks).first(submap.landmark_count)) {
    add(keys.landmark(landmark.key), {false, {Quat::Identity(), landmark.position_m}});
  }
  for (const SubmapView& view : std::span(submap.views).first(submap.view_count))
    add(keys.landmark(view.key), {true, view.T_world_camera});
  // From attitude, velocity and position to attitude, position and the velocity as the body sees it.
  Matrix J = Matrix::Zero(kMotionSize, kMotionSize);
  J.block<3, 3>(0, kAttitude).setIdentity();
  J.block<3, 3>(3, kPosition).setIdentity();
  J.block<3, 3>(6, kAttitude) = R_body_world * skew(nav.v_world);
  J.block<3, 3>(6, kVelocity) = R_body_world;
  Matrix& P = joint.covariance = submap.covariance.topLeftCorner(joint.layout.size(), joint.layout.size());
  P.topRows(kMotionSize) = product(J, P.topRows(kMotionSize));
  P.leftCols(kMotionSize) = product(P.leftCols(kMotionSize), J.transpose());

  std::vector<MapKey> order = joint.layout.keys();
  std::swap(order[0], order[1]);
  return joint.part(order);
}

}  // namespace reckon
