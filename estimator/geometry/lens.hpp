#pragma once

#include <array>
#include <optional>

#include "estimator/rig.hpp"

namespace reckon {

/// Between pixels and points (x/z, y/z) of the camera's frame: x right, y down, z along the optical axis.
/// Pixel (0, 0) is the centre of the first one.
class Lens {
 public:
  /// Throws std::invalid_argument, with fault_of() as its text, for a model that is unfit.
  explicit Lens(const CameraModel& model);

  /// Why no lens can be made of a model; empty if one can.
  [[nodiscard]] static std::string fault_of(const CameraModel& model);

  [[nodiscard]] Vec2 to_pixel(const Vec2& point) const;
  /// The derivative of to_pixel().
  [[nodiscard]] Eigen::Matrix2d jacobian(const Vec2& point) const;
  /// Nothing where the distortion cannot be undone, or the ray is more than 80° off the axis.
  [[nodiscard]] std::optional<Vec2> to_point(const Vec2& pixel) const;
  /// Nothing for a direction outside the image, also one that the distortion would fold back into it.
  [[nodiscard]] std::optional<Vec2> project(const Vec3& direction) const;

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] double focal_px() const { return focal_.mean(); }

 private:
  struct Unchecked {};
  Lens(const CameraModel& model, Unchecked);
  [[nodiscard]] Vec2 distort(const Vec2& point, Eigen::Matrix2d* jacobian) const;

  int width_;
  int height_;
  Vec2 focal_;
  Vec2 centre_;
  bool equidistant_;
  /// k1, k2, p1, p2, k3; or the equidistant k1 to k4.
  std::array<double, 5> k_{};
  /// The largest distance from the axis, in x/z and y/z, up to which the image still grows outward.
  double reach_ = 0;
};

}  // namespace reckon
