#include "estimator/surface/overlap.hpp"

#include "estimator/surface/consensus.hpp"
#include "estimator/surface/descriptor_distances.hpp"

namespace reckon::surface {
namespace {

/// The side of the square that each sighting has to itself, in x/z and y/z.
double spacing_of(const std::vector<Sighting>& sightings) {
  Eigen::AlignedBox2d box;
  for (const Sighting& sighting : sightings) box.extend(sighting.image.head<2>());
  return std::sqrt(box.volume() / sightings.size());
}

double share_near_ties(const std::vector<Vec2>& shared, const std::vector<Tie>& ties,
                       const std::vector<Sighting>& known, double reach) {
  const auto count = std::ranges::count_if(shared, [&](const Vec2& point) {
    return std::ranges::any_of(ties, [&](const Tie& tie) {
      return (known[tie.known].image.head<2>() - point).squaredNorm() < square(reach);
    });
  });
  return static_cast<double>(count) / std::max<std::size_t>(shared.size(), 1);
}

}  // namespace

Overlap overlap_of(const LocalSurface& known, const LocalSurface& seen, const SightingLists& lists,
                   const Pose& T_known_seen) {
  constexpr double kSameDepthShare = 0.1;
  constexpr double kTieReachInSpacings = 3;
  const Mat3 R = T_known_seen.rotation.toRotationMatrix();
  const double spacing = spacing_of(lists.known);
  std::vector<Nearest> of_known(lists.known.size());
  std::vector<Vec2> shared;
  for (int s = 0; s < std::ssize(lists.seen); ++s) {
    const Transfer transfer(lists.seen[s], R, T_known_seen.translation);
    if (!transfer.is_in_front()) continue;
    Nearest nearest;
    bool is_shared = false;
    for (int k = 0; k < std::ssize(lists.known); ++k) {
      const Vec3 miss = lists.known[k].image - transfer.image;
      if (!(miss.head<2>().squaredNorm() < square(spacing))) continue;
      is_shared = is_shared || std::abs(miss.z()) < kSameDepthShare * transfer.image.z();
      if (!(transfer.squared_miss(lists.known[k]) < square(kInlierGate))) continue;
      nearest.offer(k, squared_distance(known.points[k].descriptor, seen.points[s].descriptor));
    }
    if (is_shared) shared.emplace_back(transfer.image.head<2>());
    if (nearest.distance <= kAlikeDistance) of_known[nearest.index].offer(s, nearest.distance);
  }
  Overlap overlap;
  for (int k = 0; k < std::ssize(of_known); ++k) {
    if (of_known[k].index >= 0) overlap.ties.push_back({k, of_known[k].index});
  }
  overlap.shared = shared.size();
  overlap.explained = share_near_ties(shared, overlap.ties, lists.known, kTieReachInSpacings * spacing);
  return overlap;
}

}  // namespace reckon::surface
