#pragma once

#include "estimator/local_surface.hpp"
#include "estimator/surface/scale_space.hpp"

namespace reckon::surface {

/// SIFT's histograms of gradients, turned to the blob's strongest direction. The values are the square roots
/// of the bins' shares, so that a few strong gradients do not decide a distance.
[[nodiscard]] SiftDescriptor describe(const Blob& blob);

}  // namespace reckon::surface
