#include "estimator/mapping/anchoring.hpp"

#include <functional>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr int kAnchorHeading = 2;
constexpr int kAnchorPosition = 3;

/// The derivative J of a local map's errors by the world's. Each variable is turned back, and all but the
/// anchor lose the anchor's shift and swing. It is too sparse to be worth a matrix.
class Anchoring {
 public:
  /// `sign` is −1 for the inverse, where there is no turn.
  Anchoring(const std::vector<const MapValue*>& values, const Quat& R_world_map, double sign = 1)
      : values_(values), R_(R_world_map), R_level_(about_down(twist_about_down(R_world_map))), sign_(sign) {}

  /// rows ← Jᵀ rows
  void apply_transposed(Matrix& rows) const {
    turn_rows(R_level_, rows, 0);
    for_others([&](int turn, int place, const Mat3& per_turn) {
      turn_rows(R_, rows, place);
      rows.middleRows<3>(kAnchorPosition) -= sign_ * rows.middleRows<3>(place);
      rows.topRows<3>() += (sign_ * per_turn.transpose()).lazyProduct(rows.middleRows<3>(place));
      if (turn == place) return;
      turn_rows(R_, rows, turn);
      rows.topRows<3>() -= sign_ * rows.middleRows<3>(turn);
    });
  }

  /// rows ← J rows, where there is no turn.
  void apply(Matrix& rows) const {
    for_others([&](int turn, int place, const Mat3& per_turn) {
      rows.middleRows<3>(place) +=
          per_turn.lazyProduct(rows.topRows<3>()) - rows.middleRows<3>(kAnchorPosition);
      if (turn != place) rows.middleRows<3>(turn) -= rows.topRows<3>();
    });
  }

  /// H ← Jᵀ H J and gradient ← Jᵀ gradient
  void transform(Matrix& H, Vector& gradient) const {
    apply_transposed(H);
    H.transposeInPlace();
    apply_transposed(H);
    Matrix column = gradient;
    apply_transposed(column);
    gradient = column;
  }

 private:
  static void turn_rows(const Mat3& R, Matrix& rows, int first) {
    for (int column = 0; column < rows.cols(); ++column)
      rows.block<3, 1>(first, column) = R * Vec3(rows.block<3, 1>(first, column));
  }

  void for_others(const std::function<void(int, int, const Mat3&)>& visit) const {
    int index = values_[0]->size();
    for (const MapValue* value : std::span(values_).subspan(1)) {
      visit(index, index + value->position_index(), skew(value->position() - values_[0]->position()));
      index += value->size();
    }
  }

  const std::vector<const MapValue*>& values_;
  Mat3 R_;
  Mat3 R_level_;
  double sign_;
};

std::vector<const MapValue*> values_of(const std::vector<MapKey>& keys, const MapValues& values) {
  std::vector<const MapValue*> found;
  found.reserve(keys.size());
  for (const MapKey key : keys) found.push_back(&values.at(key));
  return found;
}

/// Those of its place, its heading and its depth, as chosen.
std::vector<int> anchor_errors(const std::array<bool, 3>& chosen) {
  std::vector<int> indices;
  if (chosen[0]) indices = {kAnchorPosition, kAnchorPosition + 1};
  if (chosen[1]) indices.push_back(kAnchorHeading);
  if (chosen[2]) indices.push_back(kAnchorPosition + 2);
  return indices;
}

LocalMap without_cost(const std::vector<MapKey>& keys, const MapValues& values) {
  LocalMap map{keys};
  for (const MapKey key : keys) map.means.push_back(values.at(key));
  return map;
}

}  // namespace

Pose level_transform(const Pose& to, const Pose& from) {
  const Quat turn = about_down(twist_about_down(to.rotation * from.rotation.conjugate()));
  return {turn, to.translation - turn * from.translation};
}

Quadratic cost_of(const LocalMap& map, const MapValues& values) {
  const std::vector<const MapValue*> now = values_of(map.keys, values);
  const Pose T_map_world = map.means[0].T_world_item * now[0]->T_world_item.inverse();
  const Quat R_world_map = T_map_world.rotation.conjugate();
  const double turn_rad = twist_about_down(R_world_map);
  Vector error(map.gradient.size());
  Quadratic cost;
  std::vector<int> at;
  for (std::size_t k = 0; k < now.size(); ++k) {
    const MapValue& mean = map.means[k];
    const Pose pose = T_map_world * now[k]->T_world_item;
    const auto index = static_cast<int>(at.size());
    error.segment<3>(index + mean.position_index()) = pose.translation - mean.position();
    if (mean.is_vehicle) {
      error.segment<3>(index) = log_rotation(pose.rotation * mean.T_world_item.rotation.conjugate());
      error.segment(index + 6, mean.extras.size()) = now[k]->extras - mean.extras;
    }
    cost.layout.add(map.keys[k], mean.size());
    for (int part = 0; part < mean.size(); ++part) at.push_back(cost.layout.index_of(map.keys[k]) + part);
  }
  error.head<3>() = log_rotation(about_down(-turn_rad) * R_world_map);
  error[kAnchorHeading] = turn_rad;
  error.segment<3>(kAnchorPosition) = now[0]->position() - map.means[0].position();

  Matrix H = map.information;
  Vector gradient = map.gradient + H.transpose().lazyProduct(error);
  Anchoring(now, R_world_map).transform(H, gradient);
  cost.H = Matrix::Zero(cost.layout.size(), cost.layout.size());
  cost.gradient = Vector::Zero(cost.layout.size());
  for (int column = 0; column < H.cols(); ++column) {
    cost.gradient[at[column]] += gradient[column];
    for (int row = 0; row < H.rows(); ++row) cost.H(at[row], at[column]) += H(row, column);
  }
  return cost;
}

LocalMap local_map_of(const Quadratic& cost, const MapValues& values, MapKey anchor) {
  std::vector<MapKey> keys = cost.layout.keys();
  keys.insert(keys.begin(), anchor);
  const Layout layout = cost.layout.part(keys);
  const std::vector<int> order = cost.layout.indices_of(layout);
  LocalMap map = without_cost(layout.keys(), values);
  map.information = gather(cost.H, order, order);
  map.gradient = gather(cost.gradient, order);
  const std::vector<const MapValue*> means = values_of(map.keys, values);
  Anchoring(means, Quat::Identity(), -1).transform(map.information, map.gradient);
  return map;
}

LocalMap local_map_of(const Joint& joint, const std::array<bool, 3>& left_out) {
  // A constant is the same at both ends of a submap, and some states have no variance at all. These floors
  // make the covariance invertible, and are far below anything that is measured.
  constexpr double kLeastShare = 1e-6;
  constexpr double kLeastPositionVariance = 1e-6;
  constexpr double kLeastAngleVariance = 1e-10;
  constexpr double kLeastExtraVariance = 1e-16;
  LocalMap map = without_cost(joint.layout.keys(), joint.values);
  const std::vector<const MapValue*> means = values_of(map.keys, joint.values);
  Matrix covariance = joint.covariance;
  Anchoring(means, Quat::Identity()).apply(covariance);
  covariance.transposeInPlace();
  Anchoring(means, Quat::Identity()).apply(covariance);
  auto variances = covariance.diagonal();
  variances = (1 + kLeastShare) * variances.cwiseAbs().array() + kLeastExtraVariance;
  for (const auto& [key, value] : joint.values) {
    const int index = joint.layout.index_of(key);
    variances.segment<3>(index + value.position_index()).array() += kLeastPositionVariance;
    if (value.is_vehicle) variances.segment<3>(index).array() += kLeastAngleVariance;
  }
  for (const int index : anchor_errors(left_out)) {
    covariance.row(index).setZero();
    covariance.col(index) = Vector::Unit(covariance.rows(), index);
  }
  map.information = inverse_positive(covariance);
  map.gradient = Vector::Zero(covariance.rows());
  release(map, left_out);
  return map;
}

void release(LocalMap& map, const std::array<bool, 3>& released) {
  for (const int index : anchor_errors(released)) {
    map.information.row(index).setZero();
    map.information.col(index).setZero();
    map.gradient[index] = 0;
  }
}

}  // namespace reckon
