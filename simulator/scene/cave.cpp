#include "simulator/scene/cave.hpp"

#include <algorithm>

namespace reckon {

Cave::Cave(const CavePlan& plan, const Path& path, Dice dice)
    : radius_m_(plan.radius_m),
      roughness_(plan.roughness, dice, false),
      reach_m_(1.1 * (radius_m_ + roughness_.amplitude_m())) {
  constexpr double kStepS = 0.1;
  std::vector<Vec3> line = {path.T_world_body(0).translation};
  for (int step = 1; step * kStepS < path.duration_s(); ++step) {
    const Vec3 position = path.T_world_body(step * kStepS).translation;
    if ((position - line.back()).norm() > radius_m_ / 2) line.push_back(position);
  }
  if (line.size() == 1) line.push_back(path.T_world_body(0) * Vec3(radius_m_ / 2, 0, 0));
  for (std::size_t k = 1; k < line.size(); ++k) dig(line[k - 1], line[k]);
  dig(line[0], line[0] + 2 * radius_m_ * (line[0] - line[1]).normalized());
  dig(line.back(), line.back() + 2 * radius_m_ * (line.back() - line[line.size() - 2]).normalized());
}

double Cave::Segment::squared_distance(const Vec3& point) const {
  const Vec3 offset = point - start;
  return (offset - std::min(std::max(offset.dot(direction), 0.0), length_m) * direction).squaredNorm();
}

void Cave::dig(const Vec3& from, const Vec3& to) {
  // A later lap needs no tube of its own.
  if (std::max({distance_m(from), distance_m((from + to) / 2), distance_m(to)}) < 0.1 * radius_m_) return;
  const Segment segment{from, (to - from).normalized(), (to - from).norm()};
  const Vec3 low = (from.cwiseMin(to) / reach_m_).array().floor() - 1;
  const Vec3 high = (from.cwiseMax(to) / reach_m_).array().floor() + 1;
  const Eigen::Vector3i last = (high - low).cast<int>();
  for (int x = 0; x <= last.x(); ++x) {
    for (int y = 0; y <= last.y(); ++y) {
      for (int z = 0; z <= last.z(); ++z) {
        const Vec3 middle = reach_m_ * (low + Vec3(x + 0.5, y + 0.5, z + 0.5));
        if (segment.squared_distance(middle) < square(reach_m_ * (1 + std::sqrt(3) / 2))) {
          cells_[cell_of(middle)].push_back(segment);
        }
      }
    }
  }
}

std::uint64_t Cave::cell_of(const Vec3& point) const {
  // Cells that share a key lie thousands of kilometres apart, and only share their lists.
  constexpr double kAboveZero = 1 << 30;
  const auto index = [this](double m) {
    return static_cast<std::uint64_t>(std::int64_t(m / reach_m_ + kAboveZero));
  };
  return (index(point.x()) << 42) + (index(point.y()) << 21) + index(point.z());
}

double Cave::distance_m(const Vec3& point) const {
  const auto cell = cells_.find(cell_of(point));
  if (cell == cells_.end()) return reach_m_;
  double least = square(reach_m_);
  for (const Segment& segment : cell->second) least = std::min(least, segment.squared_distance(point));
  return std::sqrt(least);
}

double Cave::range_m(const Ray& ray) const {
  const double closing = std::sqrt(1 + square(roughness_.steepness()));
  return march(ray, closing, [&](const Vec3& point) {
    const double smooth_gap_m = radius_m_ - distance_m(point);
    // Clear of the highest bump, the waves need not be summed.
    const double clear_m = smooth_gap_m - roughness_.amplitude_m();
    return clear_m > 0.1 * radius_m_ ? closing * clear_m : smooth_gap_m - roughness_.at(point);
  });
}

}  // namespace reckon
