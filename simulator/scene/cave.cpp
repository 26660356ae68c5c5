#include "simulator/scene/cave.hpp"

#include <algorithm>

namespace reckon {

Cave::Cave(const CavePlan& plan, const Path& path, Dice dice)
    : radius_m_(plan.radius_m),
      roughness_(plan.roughness, dice, false),
      reach_m_(1.1 * (radius_m_ + roughness_.amplitude_m())) {
  const std::vector<Vec3> line = centre_line(path);
  for (std::size_t k = 1; k < line.size(); ++k) dig(line[k - 1], line[k]);
  dig(line[0], line[0] + 2 * radius_m_ * (line[0] - line[1]).normalized());
  dig(line.back(), line.back() + 2 * radius_m_ * (line.back() - line[line.size() - 2]).normalized());
}

std::vector<Vec3> Cave::centre_line(const Path& path) const {
  constexpr double kStepS = 0.1;
  std::vector<Vec3> line = {path.T_world_body(0).translation};
  // The points since the last corner. One segment stands for as many as it passes closely.
  std::vector<Vec3> run = line;
  for (int step = 1; step * kStepS < path.duration_s(); ++step) {
    const Vec3 position = path.T_world_body(step * kStepS).translation;
    if ((position - run.back()).norm() < radius_m_ / 4) continue;
    const Segment chord{line.back(), (position - line.back()).normalized(), (position - line.back()).norm()};
    const auto is_missed = [&](const Vec3& point) {
      return chord.squared_distance(point) > square(0.04 * radius_m_);
    };
    if (run.size() > 1 && (chord.length_m > 6 * radius_m_ || std::ranges::any_of(run, is_missed))) {
      line.push_back(run.back());
      run = {line.back()};
    }
    run.push_back(position);
  }
  line.push_back(run.size() > 1 ? run.back() : path.T_world_body(0) * Vec3(radius_m_, 0, 0));
  return line;
}

inline double Cave::Segment::squared_distance(const Vec3& point) const {
  const Vec3 offset = point - start;
  return (offset - std::min(std::max(offset.dot(direction), 0.0), length_m) * direction).squaredNorm();
}

void Cave::dig(const Vec3& from, const Vec3& to) {
  // A later lap needs no tube of its own.
  constexpr int kProbes = 24;
  double farthest_m = 0;
  Lookup lookup;
  for (int k = 0; k <= kProbes; ++k)
    farthest_m = std::max(farthest_m, distance_m(from + (to - from) * k / kProbes, lookup));
  if (farthest_m < 0.1 * radius_m_) return;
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
  const auto index = [cells_per_m = 1 / reach_m_](double m) {
    return static_cast<std::uint64_t>(std::int64_t(m * cells_per_m + kAboveZero));
  };
  return (index(point.x()) << 42) + (index(point.y()) << 21) + index(point.z());
}

inline double Cave::distance_m(const Vec3& point, Lookup& last) const {
  if (const std::uint64_t cell = cell_of(point); cell != last.cell || last.segments.empty()) {
    const auto found = cells_.find(cell);
    last = {cell, found == cells_.end() ? std::span<const Segment>() : found->second};
  }
  double least = square(reach_m_);
  for (const Segment& segment : last.segments) least = std::min(least, segment.squared_distance(point));
  return std::sqrt(least);
}

double Cave::range_m(const Ray& ray) const {
  const double closing = std::sqrt(1 + square(roughness_.steepness()));
  Lookup lookup;
  return march(ray, closing, [&](const Vec3& point) {
    const double smooth_gap_m = radius_m_ - distance_m(point, lookup);
    // Clear of the highest bump, the waves need not be summed.
    const double clear_m = smooth_gap_m - roughness_.amplitude_m();
    return clear_m > 0.1 * radius_m_ ? closing * clear_m : smooth_gap_m - roughness_.at(point);
  });
}

}  // namespace reckon
