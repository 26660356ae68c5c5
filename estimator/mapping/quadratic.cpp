#include "estimator/mapping/quadratic.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {

void Quadratic::add(const Quadratic& other, double weight) {
  for (const MapKey key : other.layout.keys()) layout.add(key, other.layout.size_of(key));
  Matrix grown = Matrix::Zero(layout.size(), layout.size());
  grown.topLeftCorner(H.rows(), H.cols()) = H;
  H = std::move(grown);
  gradient.conservativeResizeLike(Vector::Zero(layout.size()));
  const std::vector<int> at = layout.indices_of(other.layout);
  for (int column = 0; column < other.layout.size(); ++column) {
    gradient[at[column]] += weight * other.gradient[column];
    for (int row = 0; row < other.layout.size(); ++row)
      H(at[row], at[column]) += weight * other.H(row, column);
  }
}

Conditional Quadratic::eliminate(std::span<const MapKey> keys) {
  Conditional conditional{layout.part(keys)};
  for (const MapKey key : layout.keys()) {
    if (!conditional.own.has(key)) conditional.given.add(key, layout.size_of(key));
  }
  const std::vector<int> own = layout.indices_of(conditional.own);
  const std::vector<int> given = layout.indices_of(conditional.given);
  const Matrix cross = gather(H, given, own);
  Matrix right(own.size(), given.size() + 1);
  right << cross.transpose(), gather(gradient, own);
  conditional.information = gather(H, own, own);
  const Matrix solved = solve_positive(conditional.information, std::move(right));
  conditional.gain = -solved.leftCols(cross.rows());
  conditional.step = -solved.rightCols(1);

  layout = conditional.given;
  gradient = gather(gradient, given) + cross.lazyProduct(conditional.step);
  H = gather(H, given, given);
  subtract_symmetric(H, cross, -conditional.gain);
  return conditional;
}

void move_value(MapValue& value, const double* errors) {
  Pose& pose = value.T_world_item;
  pose.translation += Vec3(errors + value.position_index());
  if (!value.is_vehicle) return;
  pose.rotation = (exp_rotation(Vec3(errors)) * pose.rotation).normalized();
  value.extras += Eigen::Map<const Vector>(errors + 6, value.extras.size());
}

}  // namespace reckon
