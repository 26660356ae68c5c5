#include <doctest/doctest.h>

// Ceres brings a logging library with a macro of this name.
#pragma push_macro("CHECK")
#undef CHECK
#include <ceres/dynamic_numeric_diff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#undef CHECK
#pragma pop_macro("CHECK")

#include <Eigen/Cholesky>

#include "estimator/geometry/rotation.hpp"
#include "estimator/window/solver.hpp"
#include "window/problems.hpp"

namespace reckon::test {
namespace {

/// The same problem for Ceres. Its errors are written anew here, from the geometry, and derived numerically.
class Oracle {
 public:
  explicit Oracle(const WindowProblem& window) : window_(window), scale_(window.scale) {
    for (const Pose& pose : window.poses) {
      poses_.emplace_back() << log_rotation(pose.rotation), pose.translation;
      all_.push_back({poses_.back().data(), 6});
    }
    all_.push_back({&scale_, 1});
    add_prior();
    for (const ScenePoint* point : window.points) add_point(*point);
    for (const Patch& patch : window.patches) add_patch(patch);
    if (const auto baseline = window.baseline) {
      add({all_[baseline->frame - window.first_frame]}, 1, false, [baseline](Values x, double* error) {
        const double length = baseline->shift.norm();
        *error = (baseline->shift.dot(Vec3(x[0] + 3)) / length - length) / (baseline->sigma * length);
      });
    }
    problem_.SetParameterBlockConstant(poses_[0].data());
  }

  ceres::Solver::Summary solve() {
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::DENSE_SCHUR;
    options.max_num_iterations = 200;
    options.function_tolerance = 1e-8;
    options.logging_type = ceres::SILENT;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem_, &summary);
    return summary;
  }

 private:
  using Values = const double* const*;
  struct Block {
    double* values;
    int size;
  };
  struct Errors {
    std::function<void(Values, double*)> compute;
    bool operator()(Values values, double* errors) const {
      compute(values, errors);
      return true;
    }
  };

  static Pose pose_of(const double* values) { return {exp_rotation(Vec3(values)), Vec3(values + 3)}; }

  void add(const std::vector<Block>& blocks, int size, bool robust,
           std::function<void(Values, double*)> compute) {
    auto* cost = new ceres::DynamicNumericDiffCostFunction<Errors>(new Errors{std::move(compute)});
    std::vector<double*> values;
    for (const Block& block : blocks) {
      cost->AddParameterBlock(block.size);
      values.push_back(block.values);
    }
    cost->SetNumResiduals(size);
    problem_.AddResidualBlock(cost, robust ? new ceres::HuberLoss(WindowProblem::kHuberSigmas) : nullptr,
                              values);
  }

  void add_prior() {
    const Eigen::MatrixXd root = window_.prior_information.llt().matrixU();
    add(all_, window_.error_count(), false, [this, root](Values x, double* errors) {
      Eigen::VectorXd error(root.rows());
      error[0] = *x[window_.count()] - window_.prior_scale;
      for (int k = 1; k < window_.count(); ++k) {
        const Pose& prior = window_.prior_poses[k];
        error.segment<3>(6 * k - 5) = log_rotation(pose_of(x[k]).rotation * prior.rotation.conjugate());
        error.segment<3>(6 * k - 2) = Vec3(x[k] + 3) - prior.translation;
      }
      Eigen::Map<Eigen::VectorXd>(errors, root.rows()) = root.lazyProduct(error);
    });
  }

  void add_point(const ScenePoint& point) {
    const Block block{points_.emplace_back(point.coordinates).data(), 3};
    add({block}, 1, false,
        [&point](Values x, double* error) { *error = (x[0][2] - point.guess) / point.guess_sigma; });
    for (const Sighting& sighting : point.sightings) {
      add({block, all_[sighting.frame - window_.first_frame]}, 2, true, [&](Values x, double* errors) {
        const Vec3 in_oldest =
            point.host_position + point.R_oldest_host * Vec3(x[0][0], x[0][1], 1) / x[0][2];
        Vec3 in_camera = pose_of(x[1]).inverse() * in_oldest;
        if (sighting.by_second) in_camera = window_.T_second_first * in_camera;
        Eigen::Map<Vec2>{errors} =
            sighting.to_pixels * (in_camera.hnormalized() - sighting.point) / window_.sigma_px;
      });
    }
  }

  void add_patch(const Patch& patch) {
    std::vector<Block> blocks = all_;
    blocks.push_back({&offsets_m_.emplace_back(patch.offset_m), 1});
    add({blocks.back()}, 1, false,
        [&patch](Values x, double* error) { *error = *x[0] / patch.offset_sigma_m; });
    for (const PatchBeam& beam : patch.beams) {
      add(blocks, 1, true, [&](Values x, double* error) {
        const double scale = *x[window_.count()];
        const Pose T_patch = pose_of(x[patch.frame - window_.first_frame]);
        const Pose T_beam = pose_of(x[beam.frame - window_.first_frame]);
        const Vec3 normal = T_patch.rotation * patch.normal;
        const Vec3 on_plane_m = scale * (T_patch * patch.centroid) + *x[window_.count() + 1] * normal;
        const Vec3 head_m = scale * (T_beam * beam.camera) + T_beam.rotation * beam.arm_m;
        *error =
            (normal.dot(on_plane_m - head_m) / normal.dot(T_beam.rotation * beam.direction) - beam.range_m) /
            beam.sigma_m;
      });
    }
  }

  const WindowProblem& window_;
  double scale_;
  std::deque<Eigen::Matrix<double, 6, 1>> poses_;
  std::deque<Vec3> points_;
  std::deque<double> offsets_m_;
  /// The poses, then the scale.
  std::vector<Block> all_;
  ceres::Problem problem_;
};

}  // namespace

TEST_CASE("the window's solver reaches the cost that Ceres reaches") {
  double worst = 0;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    RandomProblem problem(seed, {seed % 2 == 0, seed % 4 < 2});
    const ceres::Solver::Summary theirs = Oracle(problem).solve();
    REQUIRE(theirs.termination_type == ceres::CONVERGENCE);
    CHECK(window_cost(problem) == doctest::Approx(theirs.initial_cost).epsilon(1e-9));
    CHECK(theirs.initial_cost > 3 * theirs.final_cost);

    // With the limits that it has on the vehicle.
    ReducedSystem system;
    const double cost = solve_window(problem, system);
    CHECK(cost == doctest::Approx(window_cost(problem)));
    worst = std::max(worst, std::abs(cost / theirs.final_cost - 1));
  }
  MESSAGE("the costs differ by at most ", 100 * worst, " %");
  CHECK(worst < 1e-3);
}

}  // namespace reckon::test
