#pragma once

#include "estimator/window/reprojection.hpp"

namespace reckon {

/// The normal equations H δ = −g of the poses and the scale, from which each point and patch is eliminated by
/// its Schur complement as it is added. Storage is reused from one problem to the next.
class ReducedSystem {
 public:
  /// `damping` is Marquardt's share of each diagonal entry.
  void begin(const WindowProblem& problem, double damping);
  void add_prior(const WindowProblem& problem);
  /// Without `with_guess`, the guess of its depth only keeps the elimination finite.
  void add_point(const ScenePoint& point, const Cameras& cameras, double sigma_px, bool with_guess);
  /// The patches and the unit baseline.
  void add_lengths(const WindowProblem& problem);

  [[nodiscard]] std::optional<Eigen::VectorXd> solve() const;
  /// The steps that go with a step of the poses, for the points and patches in the order they were added.
  [[nodiscard]] Vec3 point_step(std::size_t point, const Eigen::VectorXd& step) const;
  [[nodiscard]] double patch_step(std::size_t patch, const Eigen::VectorXd& step) const;

  /// The square root of the equations, which it uses up. Directions that they say nothing of get no row.
  void take_root(WindowFactor& factor);

 private:
  /// With H_pp = L Lᵀ for a point: H_fp L⁻ᵀ for one of its frames.
  struct Coupling {
    int index;
    Eigen::Matrix<double, 6, 3> block;
  };
  struct Eliminated {
    Mat3 inverse_root;
    Vec3 gradient;
    std::size_t first_coupling;
    std::size_t end_coupling;
  };
  struct EliminatedPatch {
    Eigen::VectorXd per_step;
    double step;
  };

  void add_row(const Eigen::VectorXd& row, double error, double weight);

  int first_frame_ = 0;
  double damping_ = 0;
  /// Only its lower triangle is kept.
  Eigen::MatrixXd H_;
  Eigen::VectorXd gradient_;
  /// H's diagonal as it would be without elimination.
  Eigen::VectorXd diagonal_;
  std::vector<Coupling> couplings_;
  std::vector<Eliminated> points_;
  std::vector<EliminatedPatch> patches_;
};

}  // namespace reckon
