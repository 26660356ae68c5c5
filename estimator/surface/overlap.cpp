#include "estimator/surface/overlap.hpp"

#include "estimator/surface/consensus.hpp"
#include "estimator/surface/descriptor_distances.hpp"

namespace reckon::surface {
namespace {

/// In x/z and y/z.
std::vector<Vec2> directions_of(const std::vector<Sighting>& sightings) {
  std::vector<Vec2> directions;
  directions.reserve(sightings.size());
  for (const Sighting& sighting : sightings) directions.emplace_back(sighting.image.head<2>());
  return directions;
}

/// Of the evenly filled rectangle that has the points' moments.
double area_of(const std::vector<Vec2>& points) {
  Vec2 mean = Vec2::Zero();
  for (const Vec2& point : points) mean += point / points.size();
  Eigen::Matrix2d moments = Eigen::Matrix2d::Zero();
  for (const Vec2& point : points) moments += (point - mean) * (point - mean).transpose() / points.size();
  return 12 * std::sqrt(std::max(moments.determinant(), 1e-20));
}

double share_near(const std::vector<Vec2>& points, const std::vector<Vec2>& others, double reach) {
  const auto count = std::ranges::count_if(points, [&](const Vec2& point) {
    return std::ranges::any_of(
        others, [&](const Vec2& other) { return (other - point).squaredNorm() < square(reach); });
  });
  return static_cast<double>(count) / std::max<std::size_t>(points.size(), 1);
}

}  // namespace

Overlap overlap_of(const LocalSurface& known, const LocalSurface& seen, const SightingLists& lists,
                   const Pose& T_known_seen) {
  constexpr double kSameDepthShare = 0.1;
  constexpr double kTieReachInSpacings = 3;
  const Mat3 R = T_known_seen.rotation.toRotationMatrix();
  const std::vector<Vec2> directions = directions_of(lists.known);
  const double area = area_of(directions);
  const double spacing = std::sqrt(area / directions.size());
  std::vector<Nearest> of_known(lists.known.size());
  std::vector<Vec2> shared;
  for (int s = 0; s < std::ssize(lists.seen); ++s) {
    const Transfer transfer(lists.seen[s], R, T_known_seen.translation);
    if (!transfer.is_in_front()) continue;
    Nearest nearest;
    bool is_shared = false;
    for (int k = 0; k < std::ssize(lists.known); ++k) {
      if (!((directions[k] - transfer.image.head<2>()).squaredNorm() < square(spacing))) continue;
      is_shared |= std::abs(lists.known[k].image.z() / transfer.image.z() - 1) < kSameDepthShare;
      if (!(transfer.squared_miss(lists.known[k]) < square(kInlierGate))) continue;
      nearest.offer(k, squared_distance(known.points[k].descriptor, seen.points[s].descriptor));
    }
    if (is_shared) shared.emplace_back(transfer.image.head<2>());
    if (nearest.distance <= kAlikeDistance) of_known[nearest.index].offer(s, nearest.distance);
  }
  Overlap overlap;
  std::vector<Vec2> tied;
  for (int k = 0; k < std::ssize(of_known); ++k) {
    if (of_known[k].index < 0) continue;
    overlap.ties.push_back({k, of_known[k].index});
    tied.push_back(directions[k]);
  }
  overlap.explained = share_near(shared, tied, kTieReachInSpacings * spacing);
  overlap.spread = std::min(area_of(tied) / area_of(shared), 1.0);
  overlap.extent = area_of(tied) / area;
  return overlap;
}

}  // namespace reckon::surface
