#pragma once

#include "estimator/geometry/lens.hpp"
#include "simulator/camera/plane.hpp"

namespace reckon {

/// A vector for each pixel.
struct VectorPlane {
  VectorPlane(int columns, int rows) : x(columns, rows), y(columns, rows), z(columns, rows) {}

  [[nodiscard]] Eigen::Vector3f at(int k) const { return {x.values[k], y.values[k], z.values[k]}; }
  void set(int k, const Eigen::Vector3f& value) {
    x.values[k] = value.x();
    y.values[k] = value.y();
    z.values[k] = value.z();
  }

  Plane x;
  Plane y;
  Plane z;
};

/// What each pixel of a lens looks along.
struct PixelRays {
  /// `vignetting` is the share of the light that the corners lose.
  PixelRays(const Lens& lens, double vignetting);

  int width;
  int height;
  /// Of unit length, in the camera's frame.
  VectorPlane direction;
  /// The angle that a pixel spans.
  Plane span_rad;
  /// The share of the light that reaches it. Zero where the lens has no ray.
  Plane throughput;
};

}  // namespace reckon
