#pragma once

#include <Eigen/Core>
#include <vector>

// The mapper's large matrix algebra, in one place because each use of Eigen's is slow to compile.

namespace reckon {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

[[nodiscard]] Matrix product(const Matrix& left, const Matrix& right);
/// target −= left · right, where that is known to be symmetric.
void subtract_symmetric(Matrix& target, const Matrix& left, const Matrix& right);
[[nodiscard]] Matrix gather(const Matrix& from, const std::vector<int>& rows,
                            const std::vector<int>& columns);
[[nodiscard]] Vector gather(const Vector& from, const std::vector<int>& rows);

/// Of a positive definite matrix, which round-off may have left barely short of that. Throws
/// std::domain_error for one that is far from it.
[[nodiscard]] Matrix solve_positive(Matrix matrix, Matrix right);
/// The lower triangular L of L Lᵀ, likewise.
[[nodiscard]] Matrix root_of(Matrix matrix);
[[nodiscard]] Matrix solve_lower(const Matrix& lower, Matrix right);
[[nodiscard]] Matrix inverse_positive(const Matrix& matrix);
[[nodiscard]] Matrix solve_general(const Matrix& matrix, const Matrix& right);

}  // namespace reckon
