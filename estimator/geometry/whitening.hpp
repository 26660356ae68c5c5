#pragma once

#include "estimator/geometry/types.hpp"

namespace reckon {

/// L⁻¹ of H = L Lᵀ, written out because the general routine is slow at this size.
inline Mat3 inverse_root_of(const Mat3& H) {
  const double a = 1 / std::sqrt(H(0, 0));
  const double l10 = H(1, 0) * a;
  const double l20 = H(2, 0) * a;
  const double b = 1 / std::sqrt(H(1, 1) - square(l10));
  const double l21 = (H(2, 1) - l20 * l10) * b;
  const double c = 1 / std::sqrt(std::max(H(2, 2) - square(l20) - square(l21), 1e-12 * H(2, 2)));
  Mat3 inverse;
  inverse << a, 0, 0, -l10 * a * b, b, 0, (l10 * l21 * b - l20) * a * c, -l21 * b * c, c;
  return inverse;
}

}  // namespace reckon
