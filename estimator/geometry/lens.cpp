#include "estimator/geometry/lens.hpp"

#include <algorithm>
#include <stdexcept>

namespace reckon {
namespace {

constexpr double kWidestRayRad = 80 * kPi / 180;

const CameraModel& checked(const CameraModel& model) {
  const std::string fault = Lens::fault_of(model);
  if (!fault.empty()) throw std::invalid_argument(fault);
  return model;
}

}  // namespace

Lens::Lens(const CameraModel& model) : Lens(checked(model), Unchecked{}) {}

Lens::Lens(const CameraModel& model, Unchecked /*unused*/)
    : width_(model.width),
      height_(model.height),
      focal_(model.intrinsics[0], model.intrinsics[1]),
      centre_(model.intrinsics[2], model.intrinsics[3]),
      equidistant_(model.distortion_model == "equidistant") {
  if (model.distortion_model != "none") std::ranges::copy(model.distortion, k_.begin());
  constexpr int kSteps = 400;
  for (int step = 1; step <= kSteps; ++step) {
    const double radius = std::tan(kWidestRayRad * step / kSteps);
    if (jacobian({radius, 0})(0, 0) <= 0) break;
    reach_ = radius;
  }
}

std::string Lens::fault_of(const CameraModel& model) {
  if (model.model != "pinhole") {
    return "camera_model '" + model.model + "' cannot be tracked: calibrate as pinhole, with " +
           "radial-tangential or equidistant distortion";
  }
  if (model.intrinsics.size() != 4) return "intrinsics must be four numbers: fu, fv, cu, cv";
  const std::size_t count = model.distortion.size();
  if (model.distortion_model == "equidistant") {
    if (count != 4) return "equidistant distortion has four coefficients: k1, k2, k3, k4";
  } else if (model.distortion_model != "none" && count != 4 && count != 5) {
    return "radial-tangential distortion has four or five coefficients: k1, k2, p1, p2, k3";
  }
  const double fu = model.intrinsics[0];
  const double fv = model.intrinsics[1];
  if (!(std::min(fu, fv) > 0.1 * model.width && std::max(fu, fv) < 3 * std::min(fu, fv))) {
    return "the focal lengths do not fit the resolution: intrinsics are fu, fv, cu, cv, in pixels";
  }
  const Vec2 size(model.width, model.height);
  const Vec2 centre(model.intrinsics[2], model.intrinsics[3]);
  // A cropped sensor can be far off along one axis. Both at once is the mark of another resolution.
  const Vec2 off_middle = (centre.cwiseQuotient(size).array() - 0.5).abs();
  if (!(off_middle.minCoeff() < 0.22 && off_middle.maxCoeff() < 1)) {
    return "the principal point is far from the middle of a " + std::to_string(model.width) + " by " +
           std::to_string(model.height) +
           " image: the intrinsics are for another resolution, or out of order";
  }
  const Lens lens(model, Unchecked{});
  for (const Vec2& toward : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)}) {
    if (!lens.to_point(size / 2 + 0.3 * size.minCoeff() * toward)) {
      return "the distortion folds the image over well inside its edges: check the coefficients and their "
             "model";
    }
  }
  return {};
}

Vec2 Lens::distort(const Vec2& point, Eigen::Matrix2d* jacobian) const {
  const double r2 = point.squaredNorm();
  // The radial part is gain · point, and `slope` is the gain's derivative by r².
  double gain = 1 + r2 * (k_[0] + r2 * (k_[1] + r2 * k_[4]));
  double slope = k_[0] + r2 * (2 * k_[1] + 3 * r2 * k_[4]);
  if (equidistant_ && r2 > 1e-12) {
    const double r = std::sqrt(r2);
    const double angle = std::atan(r);
    const double a2 = square(angle);
    gain = angle * (1 + a2 * (k_[0] + a2 * (k_[1] + a2 * (k_[2] + a2 * k_[3])))) / r;
    const double per_angle = 1 + a2 * (3 * k_[0] + a2 * (5 * k_[1] + a2 * (7 * k_[2] + 9 * a2 * k_[3])));
    slope = (per_angle / (1 + r2) - gain) / (2 * r2);
  }
  const double p1 = equidistant_ ? 0 : k_[2];
  const double p2 = equidistant_ ? 0 : k_[3];
  const double x = point.x();
  const double y = point.y();
  if (jacobian != nullptr) {
    const double cross = 2 * (slope * x * y + p1 * x + p2 * y);
    *jacobian << gain + 2 * slope * x * x + 2 * p1 * y + 6 * p2 * x, cross, cross,
        gain + 2 * slope * y * y + 6 * p1 * y + 2 * p2 * x;
  }
  return {gain * x + 2 * p1 * x * y + p2 * (r2 + 2 * x * x),
          gain * y + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y};
}

Vec2 Lens::to_pixel(const Vec2& point) const {
  return centre_ + focal_.cwiseProduct(distort(point, nullptr));
}

Eigen::Matrix2d Lens::jacobian(const Vec2& point) const {
  Eigen::Matrix2d J;
  std::ignore = distort(point, &J);
  return focal_.asDiagonal() * J;
}

std::optional<Vec2> Lens::to_point(const Vec2& pixel) const {
  const Vec2 distorted = (pixel - centre_).cwiseQuotient(focal_);
  Vec2 point = distorted.norm() < reach_ ? distorted : Vec2(0.5 * reach_ * distorted.normalized());
  for (int step = 0; step < 30; ++step) {
    Eigen::Matrix2d J;
    const Vec2 miss = distort(point, &J) - distorted;
    if (miss.squaredNorm() < 1e-20) return point;
    const Vec2 next = point - J.inverse() * miss;
    // Newton's step may overshoot onto the folded part, which has a solution of its own.
    point = next.norm() < reach_ ? next : Vec2((point + reach_ * next.normalized()) / 2);
  }
  return std::nullopt;
}

std::optional<Vec2> Lens::project(const Vec3& direction) const {
  if (!(direction.head<2>().norm() < reach_ * direction.z())) return std::nullopt;
  const Vec2 pixel = to_pixel(direction.head<2>() / direction.z());
  if (pixel.minCoeff() < -0.5 || pixel.x() > width_ - 0.5 || pixel.y() > height_ - 0.5) return std::nullopt;
  return pixel;
}

}  // namespace reckon
