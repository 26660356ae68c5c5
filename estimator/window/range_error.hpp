#pragma once

#include "estimator/window/problem.hpp"

namespace reckon {

/// The range from the sonar's head along a beam to its patch, less the measured one, in metres. Its
/// derivatives by the window's errors are added to `per_window`, and that by the patch's offset goes to
/// `per_offset`.
double range_error_m(const WindowProblem& problem, const Patch& patch, const PatchBeam& beam,
                     Eigen::VectorXd* per_window = nullptr, double* per_offset = nullptr);

}  // namespace reckon
