#include "window/problems.hpp"

#include "estimator/geometry/rotation.hpp"
#include "estimator/window/prior.hpp"
#include "simulator/random.hpp"

namespace reckon::test {
namespace {

PoseError random_pose_error(Random& random, double turn_rad, double shift) {
  PoseError error;
  error << random.normal(Vec3::Constant(turn_rad)), random.normal(Vec3::Constant(shift));
  return error;
}

/// Each frame's error is the last one's and a step, as odometry gives it.
void add_prior(WindowProblem& problem, Random& random) {
  WindowPrior prior(problem.count());
  prior.count = problem.count();
  prior.covariance(0, 0) = square(0.02);
  PoseError error = PoseError::Zero();
  for (int row = 1; row < prior.count; ++row) {
    error += random_pose_error(random, 0.002, 0.01);
    prior.frames[row].T_oldest_camera = moved(problem.poses[row], error);
    for (int column = 1; column < prior.count; ++column) {
      prior.covariance.block<6, 6>(window_error_index(row), window_error_index(column)).diagonal()
          << Vec3::Constant(std::min(row, column) * square(0.002)),
          Vec3::Constant(std::min(row, column) * square(0.01));
    }
  }
  set_prior(problem, prior);
}

Patch random_patch(const WindowProblem& problem, Random& random) {
  const auto any_frame = [&] {
    return problem.first_frame + static_cast<int>(problem.count() * random.uniform());
  };
  Patch patch{any_frame(), Vec3(0, 0, 2) + random.normal(Vec3::Constant(0.2)),
              (Vec3::UnitZ() + random.normal(Vec3::Constant(0.2))).normalized(), 0, 0.01};
  for (int k = 0; k < 8; ++k) {
    PatchBeam beam{any_frame(),
                   random.normal(Vec3::Constant(0.05)),
                   {0.1, 0.2, -0.1},
                   (Vec3::UnitZ() + random.normal(Vec3::Constant(0.1))).normalized(),
                   0,
                   0.02};
    const Pose T_patch_beam = problem.pose(patch.frame).inverse() * problem.pose(beam.frame);
    const Vec3 head = T_patch_beam * Vec3(beam.camera + beam.arm_m);
    beam.range_m =
        patch.normal.dot(patch.centroid - head) / patch.normal.dot(T_patch_beam.rotation * beam.direction) +
        random.normal(k == 0 ? 0.2 : 0.02);
    patch.beams.push_back(beam);
  }
  return patch;
}

}  // namespace

RandomProblem::RandomProblem(std::uint64_t seed, const ProblemPlan& plan) {
  Random random(seed, "window");
  first_frame = 17;
  sigma_px = 0.4;
  T_second_first = {exp_rotation({0.01, -0.03, 0.02}), {-0.15, 0.01, 0}};
  poses.emplace_back();
  for (int k = 1; k < plan.frames; ++k) {
    poses.push_back(moved({Quat::Identity(), {0.12 * k, 0, 0}}, random_pose_error(random, 0.05, 0.03)));
  }
  for (int k = 0; k < plan.points; ++k) {
    const int from = static_cast<int>((plan.frames - 2) * random.uniform() * random.uniform());
    const Vec3 in_host = Vec3(0, 0, 2.2) + random.normal({0.6, 0.5, 0.25});
    ScenePoint& point = owned_points.emplace_back();
    point.R_oldest_host = poses[from].rotation.toRotationMatrix();
    point.host_position = poses[from].translation;
    point.coordinates = Vec3(in_host.x(), in_host.y(), 1) / in_host.z() + random.normal({0.005, 0.005, 0.05});
    point.guess = point.guess_sigma = 0.4;
    for (int frame = from; frame < std::min(plan.frames, from + 3 + k % plan.frames); ++frame) {
      for (int camera = 0; camera < (plan.stereo ? 2 : 1); ++camera) {
        Vec3 ray = poses[frame].inverse() * (poses[from] * in_host);
        if (camera == 1) ray = T_second_first * ray;
        const Vec3 error_px = random.normal(Vec3::Constant(random.uniform() < 0.05 ? 5 : sigma_px));
        point.sightings.push_back({first_frame + frame, camera == 1,
                                   ray.head<2>() / ray.z() + error_px.head<2>() / 400,
                                   (Eigen::Matrix2d() << 400, 20, -10, 390).finished()});
      }
    }
    points.push_back(&point);
  }
  for (int k = 0; plan.sonar && k < 4; ++k) patches.push_back(random_patch(*this, random));
  if (!plan.stereo && !plan.sonar) baseline = UnitBaseline{newest_frame(), poses.back().translation};
  add_prior(*this, random);
  poses = prior_poses;
}

}  // namespace reckon::test
