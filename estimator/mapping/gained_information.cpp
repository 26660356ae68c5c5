#include "estimator/mapping/gained_information.hpp"

#include <Eigen/Eigenvalues>
#include <stdexcept>

namespace reckon {

Matrix without_losses(const Matrix& gained, Matrix whole) {
  // Where nothing measures the place or the heading, `whole` is singular.
  whole.diagonal().array() = (1 + 1e-10) * whole.diagonal().array() + 1e-6;
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix> solver(gained, whole);
  if (solver.info() != Eigen::Success) throw std::domain_error("a submap's information has no eigenvalues");
  const Matrix directions = product(whole, solver.eigenvectors());
  Matrix kept = gained;
  subtract_symmetric(kept, directions * solver.eigenvalues().cwiseMin(0).asDiagonal(),
                     directions.transpose());
  return kept;
}

}  // namespace reckon
