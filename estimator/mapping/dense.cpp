#include "estimator/mapping/dense.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <stdexcept>

namespace reckon {
namespace {

Eigen::LLT<Matrix> factorise(Matrix matrix) {
  for (int attempt = 0; attempt < 5 && matrix.allFinite(); ++attempt) {
    Eigen::LLT<Matrix> root(matrix);
    if (root.info() == Eigen::Success) return root;
    matrix.diagonal() *= 1 + 1e-12 * std::pow(100, attempt);
  }
  throw std::domain_error("the map's equations are not positive definite");
}

}  // namespace

Matrix product(const Matrix& left, const Matrix& right) {
  return left * right;
}

void subtract_symmetric(Matrix& target, const Matrix& left, const Matrix& right) {
  if (left.cols() == 0) return;
  target.triangularView<Eigen::Lower>() -= left * right;
  for (int column = 1; column < target.cols(); ++column)
    target.col(column).head(column) = target.row(column).head(column);
}

Matrix gather(const Matrix& from, const std::vector<int>& rows, const std::vector<int>& columns) {
  Matrix part(rows.size(), columns.size());
  for (int column = 0; column < part.cols(); ++column) {
    for (int row = 0; row < part.rows(); ++row) part(row, column) = from(rows[row], columns[column]);
  }
  return part;
}

Vector gather(const Vector& from, const std::vector<int>& rows) {
  Vector part(rows.size());
  for (int row = 0; row < part.size(); ++row) part[row] = from[rows[row]];
  return part;
}

Matrix solve_positive(Matrix matrix, Matrix right) {
  if (matrix.size() > 0) factorise(std::move(matrix)).solveInPlace(right);
  return right;
}

Matrix root_of(Matrix matrix) {
  return matrix.size() == 0 ? matrix : factorise(std::move(matrix)).matrixL();
}

Matrix solve_lower(const Matrix& lower, Matrix right) {
  if (lower.size() > 0) lower.triangularView<Eigen::Lower>().solveInPlace(right);
  return right;
}

Matrix inverse_positive(const Matrix& matrix) {
  const Matrix inverse = solve_positive(matrix, Matrix::Identity(matrix.rows(), matrix.cols()));
  return (inverse + inverse.transpose()) / 2;
}

Matrix solve_general(const Matrix& matrix, const Matrix& right) {
  return matrix.size() == 0 ? right : matrix.partialPivLu().solve(right);
}

}  // namespace reckon
