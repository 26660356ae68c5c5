#include "estimator/window/range_error.hpp"

namespace reckon {

double range_error_m(const WindowProblem& problem, const Patch& patch, const PatchBeam& beam,
                     Eigen::VectorXd* per_window, double* per_offset) {
  const Pose& T_patch = problem.pose(patch.frame);
  const Pose& T_beam = problem.pose(beam.frame);
  const double scale = problem.scale;
  const Vec3 centroid = T_patch.rotation * patch.centroid;
  const Vec3 camera = T_beam.rotation * beam.camera;
  const Vec3 normal = T_patch.rotation * patch.normal;
  const Vec3 direction = T_beam.rotation * beam.direction;
  const Vec3 arm_m = T_beam.rotation * beam.arm_m;

  const Vec3 from_camera = T_patch.translation - T_beam.translation + centroid - camera;
  const Vec3 from_head_m = scale * from_camera - arm_m;
  const double incidence = normal.dot(direction);
  const double range_m = (normal.dot(from_head_m) + patch.offset_m) / incidence;
  if (per_offset != nullptr) *per_offset = 1 / incidence;
  if (per_window == nullptr) return range_m - beam.range_m;

  const Vec3 per_place = normal / incidence;
  const auto add = [&](int frame, const Vec3& per_turn, const Vec3& per_shift) {
    if (frame == problem.first_frame) return;
    const int at = window_error_index(frame - problem.first_frame);
    per_window->segment<3>(at) += per_turn;
    per_window->segment<3>(at + 3) += per_shift;
  };
  const Vec3 beam_m = range_m * direction;
  add(patch.frame, (scale * centroid - from_head_m + beam_m).cross(per_place), scale * per_place);
  add(beam.frame, per_place.cross(scale * camera + arm_m + beam_m), -scale * per_place);
  (*per_window)[0] += per_place.dot(from_camera);
  return range_m - beam.range_m;
}

}  // namespace reckon
