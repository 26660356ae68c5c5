#pragma once

#include "estimator/mapping/dense.hpp"

namespace reckon {

/// `gained` is `whole` less what was known before. The two are linearised at different estimates, so in some
/// directions it may seem that knowledge was lost. This sets those to nothing.
[[nodiscard]] Matrix without_losses(const Matrix& gained, Matrix whole);

}  // namespace reckon
