#include "estimator/aiding/point_position.hpp"

#include "estimator/geometry/rotation.hpp"

namespace reckon {

Observation observe_position(const NavState& state, const Vec3& lever_arm, int first_axis, int rows,
                             const Vec3& measured_world, double sigma_m) {
  const Vec3 arm_world = state.R_world_body * lever_arm;
  const Mat3 per_attitude = -skew(arm_world);
  Observation observation;
  observation.rows = rows;
  for (int row = 0; row < rows; ++row) {
    const int axis = first_axis + row;
    observation.residual[row] = measured_world[axis] - state.p_world[axis] - arm_world[axis];
    observation.noise(row, row) = square(sigma_m);
    observation.nav_jacobian.block<1, 3>(row, kAttitude) = per_attitude.row(axis);
    observation.nav_jacobian(row, kPosition + axis) = 1;
  }
  return observation;
}

}  // namespace reckon
