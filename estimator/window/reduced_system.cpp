#include "estimator/window/reduced_system.hpp"

#include "estimator/geometry/whitening.hpp"
#include "estimator/window/prior.hpp"
#include "estimator/window/range_error.hpp"

namespace reckon {

void ReducedSystem::begin(const WindowProblem& problem, double damping) {
  first_frame_ = problem.first_frame;
  damping_ = damping;
  H_.setZero(problem.error_count(), problem.error_count());
  gradient_.setZero(problem.error_count());
  diagonal_.setZero(problem.error_count());
  couplings_.clear();
  points_.clear();
  patches_.clear();
}

void ReducedSystem::add_prior(const WindowProblem& problem) {
  H_ += problem.prior_information;
  gradient_ += problem.prior_information.transpose().lazyProduct(prior_error(problem));
  diagonal_ += problem.prior_information.diagonal();
}

void ReducedSystem::add_point(const ScenePoint& point, const Cameras& cameras, double sigma_px,
                              bool with_guess) {
  constexpr double kIdleGuessShare = 1e-4;
  const double guess_weight = (with_guess ? 1 : kIdleGuessShare) / square(point.guess_sigma);
  Mat3 H_point = Vec3(1e-6, 1e-6, guess_weight).asDiagonal();
  Vec3 gradient(0, 0, guess_weight * (point.inverse_depth() - point.guess));
  const std::size_t first = couplings_.size();
  for (const Sighting& sighting : point.sightings) {
    const Reprojection r = cameras.linearise(point, sighting);
    const double weight = huber_weight(r.error_px.squaredNorm() / square(sigma_px)) / square(sigma_px);
    H_point += weight * r.per_point.transpose() * r.per_point;
    gradient += weight * r.per_point.transpose() * r.error_px;
    if (sighting.frame == first_frame_) continue;

    const int at = window_error_index(sighting.frame - first_frame_);
    const Eigen::Matrix<double, 6, 2> weighted = weight * r.per_pose.transpose();
    const Eigen::Matrix<double, 6, 6> own = weighted.lazyProduct(r.per_pose);
    H_.block<6, 6>(at, at) += own;
    diagonal_.segment<6>(at) += own.diagonal();
    gradient_.segment<6>(at) += weighted * r.error_px;
    if (couplings_.size() == first || couplings_.back().index != at) {
      couplings_.push_back({at, Eigen::Matrix<double, 6, 3>::Zero()});
    }
    couplings_.back().block += weighted.lazyProduct(r.per_point);
  }
  H_point.diagonal() *= 1 + damping_;
  const Mat3 inverse_root = inverse_root_of(H_point);
  const Eliminated& eliminated =
      points_.emplace_back(Eliminated{inverse_root, inverse_root * gradient, first, couplings_.size()});
  for (std::size_t row = first; row < couplings_.size(); ++row) {
    const Eigen::Matrix<double, 6, 3> block = couplings_[row].block.lazyProduct(inverse_root.transpose());
    couplings_[row].block = block;
    const int at = couplings_[row].index;
    gradient_.segment<6>(at) -= block * eliminated.gradient;
    for (std::size_t column = first; column <= row; ++column) {
      H_.block<6, 6>(at, couplings_[column].index) -= block.lazyProduct(couplings_[column].block.transpose());
    }
  }
}

void ReducedSystem::add_lengths(const WindowProblem& problem) {
  Eigen::VectorXd row(gradient_.size());
  for (const Patch& patch : problem.patches) {
    Eigen::VectorXd coupling = Eigen::VectorXd::Zero(row.size());
    double H_offset = 1 / square(patch.offset_sigma_m);
    double gradient = H_offset * patch.offset_m;
    for (const PatchBeam& beam : patch.beams) {
      double per_offset = 0;
      row.setZero();
      const double error_m = range_error_m(problem, patch, beam, &row, &per_offset);
      const double weight = huber_weight(square(error_m / beam.sigma_m)) / square(beam.sigma_m);
      add_row(row, error_m, weight);
      coupling += weight * per_offset * row;
      H_offset += weight * square(per_offset);
      gradient += weight * per_offset * error_m;
    }
    H_offset *= 1 + damping_;
    add_row(coupling, gradient, -1 / H_offset);
    patches_.push_back({-coupling / H_offset, -gradient / H_offset});
  }
  if (const auto& baseline = problem.baseline) {
    const Vec3 per_shift = baseline->shift / baseline->shift.squaredNorm();
    row.setZero();
    row.segment<3>(window_error_index(baseline->frame - first_frame_) + 3) = per_shift;
    add_row(row, per_shift.dot(problem.pose(baseline->frame).translation) - 1, 1 / square(baseline->sigma));
  }
}

void ReducedSystem::add_row(const Eigen::VectorXd& row, double error, double weight) {
  for (int column = 0; column < row.size(); ++column) {
    if (row[column] != 0) H_.col(column) += weight * row[column] * row;
  }
  gradient_ += weight * error * row;
  if (weight > 0) diagonal_ += weight * row.cwiseAbs2();
}

std::optional<Eigen::VectorXd> ReducedSystem::solve() const {
  Eigen::MatrixXd damped = H_;
  damped.diagonal() += damping_ * diagonal_;
  return solve_symmetric(damped, -gradient_);
}

Vec3 ReducedSystem::point_step(std::size_t point, const Eigen::VectorXd& step) const {
  const Eliminated& eliminated = points_[point];
  Vec3 sum = eliminated.gradient;
  for (std::size_t k = eliminated.first_coupling; k < eliminated.end_coupling; ++k) {
    sum += couplings_[k].block.transpose() * step.segment<6>(couplings_[k].index);
  }
  return -eliminated.inverse_root.transpose() * sum;
}

double ReducedSystem::patch_step(std::size_t patch, const Eigen::VectorXd& step) const {
  return patches_[patch].step + patches_[patch].per_step.dot(step);
}

void ReducedSystem::take_root(WindowFactor& factor) {
  // What elimination has left of a diagonal entry is round-off below this share of it.
  constexpr double kLeastShare = 1e-9;
  const auto size = static_cast<int>(gradient_.size());
  factor.rows = 0;
  if (!H_.allFinite() || !gradient_.allFinite()) return;
  for (int column = 1; column < size; ++column) H_.col(column).head(column) = H_.row(column).head(column);
  // Cholesky's method, taking the best known direction each time.
  for (; factor.rows < size; ++factor.rows) {
    int pivot = 0;
    const double share = (H_.diagonal().array() / (diagonal_.array() + 1e-6)).maxCoeff(&pivot);
    if (share < kLeastShare) break;
    const double root = std::sqrt(H_(pivot, pivot));
    auto row = factor.root.col(factor.rows).head(size);
    row = H_.col(pivot) / root;
    factor.residual[factor.rows] = -gradient_[pivot] / root;
    gradient_ += factor.residual[factor.rows] * row;
    for (int column = 0; column < size; ++column) {
      if (row[column] != 0) H_.col(column) -= row[column] * row;
    }
    H_.col(pivot).setZero();
    H_.row(pivot).setZero();
  }
}

}  // namespace reckon
