#pragma once

#include <limits>

#include "estimator/geometry/types.hpp"

namespace reckon {

inline constexpr double kNoHit = std::numeric_limits<double>::infinity();

/// The part of a ray that is searched. Its direction has unit length.
struct Ray {
  Vec3 origin;
  Vec3 direction;
  double from_m;
  double to_m;

  [[nodiscard]] Vec3 at(double range_m) const { return origin + range_m * direction; }
};

/// Something solid.
class Shape {
 public:
  virtual ~Shape() = default;
  /// Where the ray first meets it: `from_m` if it begins inside, kNoHit if it never does.
  [[nodiscard]] virtual double range_m(const Ray& ray) const = 0;
};

/// The first zero along a ray of `gap(point)`, which is positive in the water and falls by at most `closing`
/// a metre. Each step goes a little further than is safe, so that it crosses the surface and brackets it.
template <class Gap>
double march(const Ray& ray, double closing, const Gap& gap) {
  constexpr double kOverstepM = 0.03;
  constexpr double kToleranceM = 1e-5;
  if (ray.from_m > ray.to_m) return kNoHit;
  double near_m = ray.from_m;
  double near_gap = gap(ray.at(near_m));
  if (near_gap <= 0) return near_m;
  if (closing <= 0) return kNoHit;
  double far_m = near_m;
  double far_gap = near_gap;
  while (far_gap > 0) {
    near_m = far_m;
    near_gap = far_gap;
    far_m = near_m + near_gap / closing;
    if (far_m >= ray.to_m) return kNoHit;
    far_m = std::min(far_m + kOverstepM, ray.to_m);
    far_gap = gap(ray.at(far_m));
  }
  // Regula falsi, with Anderson and Björck's cure for an end that never moves.
  for (int step = 0; step < 40 && std::abs(far_gap) > kToleranceM; ++step) {
    const double next_m = far_m - far_gap * (far_m - near_m) / (far_gap - near_gap);
    const double next_gap = gap(ray.at(next_m));
    if ((next_gap > 0) == (far_gap > 0)) {
      const double shrink = 1 - next_gap / far_gap;
      near_gap *= shrink > 0 ? shrink : 0.5;
    } else {
      near_m = far_m;
      near_gap = far_gap;
    }
    far_m = next_m;
    far_gap = next_gap;
  }
  return far_m;
}

}  // namespace reckon
