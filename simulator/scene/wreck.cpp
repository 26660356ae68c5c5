#include "simulator/scene/wreck.hpp"

#include <algorithm>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr double kHalfPlatingM = 0.06;
constexpr RoughnessPlan kDents{0.04, 1.5};

/// The signed distance to a box about the origin whose edges are rounded.
double box_distance(const Vec3& point, const Vec3& half, double rounding) {
  const Vec3 outside = point.cwiseAbs() - half + Vec3::Constant(rounding);
  return outside.cwiseMax(0).norm() + std::min(outside.maxCoeff(), 0.0) - rounding;
}

}  // namespace

Wreck::Wreck(const WreckPlan& plan, double ground_m, Dice dice)
    : half_m_(plan.length_m / 2, plan.beam_m / 2, plan.height_m / 2), dents_(kDents, dice, false) {
  // It has sunk into the ground by a tenth of its height.
  const Vec3 middle(plan.centre_m.x(), plan.centre_m.y(), ground_m - 0.4 * plan.height_m);
  T_hull_world_ = Pose{from_rpy({plan.roll_rad, 0, plan.heading_rad}), middle}.inverse();
}

double Wreck::gap_m(const Vec3& point) const {
  const double length = half_m_.x();
  const double beam = half_m_.y();
  const double height = half_m_.z();
  const double rounding = 0.2 * std::min(beam, height);
  // The sides draw in toward the bow, and toward the keel.
  const double to_bow = std::clamp((point.x() / length - 0.3) / 0.7, 0.0, 1.0);
  const double to_keel = std::clamp((point.z() / height + 1) / 2, 0.0, 1.0);
  const double width = beam * (1 - 0.9 * square(to_bow)) * (1 - 0.3 * square(to_keel));
  const double hull = box_distance(point, {length, width, height}, rounding);
  const double house = box_distance(point - Vec3(-0.65 * length, 0, -height),
                                    {0.15 * length, 0.55 * beam, 0.8 * height}, rounding);
  const double plating = std::abs(std::min(hull, house)) - kHalfPlatingM;

  // Two hatches, at −0.2 and 0.3 of the half length, and a breach through both sides under each.
  const double along = std::abs(point.x() - 0.05 * length) - 0.25 * length;
  const double hatch = box_distance({along, point.y(), point.z() + height},
                                    {0.12 * length, 0.45 * beam, 0.5 * height}, rounding);
  const double breach = box_distance({along, point.y(), point.z() + 0.1 * height},
                                     {0.08 * length, 2 * beam, 0.4 * height}, 1.5 * rounding);
  const double gap = std::max(plating, -std::min(hatch, breach));
  return gap > 4 * kDents.amplitude_m ? gap - kDents.amplitude_m : gap - dents_.at(point);
}

double Wreck::range_m(const Ray& ray) const {
  Ray local{T_hull_world_ * ray.origin, T_hull_world_.rotation * ray.direction, ray.from_m, ray.to_m};
  // Only the part within a box about the hull and the deckhouse is searched.
  const Vec3 bounds = half_m_.cwiseProduct(Vec3(1, 1, 1.8)).array() + 0.2;
  for (int axis = 0; axis < 3; ++axis) {
    const double pace =
        std::copysign(std::max(std::abs(local.direction[axis]), 1e-12), local.direction[axis]);
    const double to_middle_m = -local.origin[axis] / pace;
    local.from_m = std::max(local.from_m, to_middle_m - bounds[axis] / std::abs(pace));
    local.to_m = std::min(local.to_m, to_middle_m + bounds[axis] / std::abs(pace));
  }
  const double taper = Vec2(2.6 * half_m_.y() / half_m_.x(), 0.3 * half_m_.y() / half_m_.z()).norm();
  return march(local, std::sqrt(1 + square(taper)), [this](const Vec3& point) { return gap_m(point); });
}

}  // namespace reckon
