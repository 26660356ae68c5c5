#include "estimator/surface/consensus.hpp"

#include <random>

#include "estimator/surface/pose_fit.hpp"

namespace reckon::surface {
namespace {

/// Of a sighting's position along a direction.
double variance_along(const Sighting& sighting, const Vec3& direction) {
  return square(sighting.position_m.z()) *
         (sighting.variance.x() + sighting.variance.z() * square(sighting.position_m.dot(direction)));
}

/// A rigid motion keeps the distance between two points.
bool keep_their_distance(const SightingLists& lists, const Tie& a, const Tie& b) {
  constexpr double kScaleError = 0.02;
  const auto measure = [](const Sighting& from, const Sighting& to) {
    const Vec3 step = to.position_m - from.position_m;
    const double length = step.norm();
    return std::pair(length, variance_along(from, step / length) + variance_along(to, step / length));
  };
  const auto [known_m, known_variance] = measure(lists.known[a.known], lists.known[b.known]);
  const auto [seen_m, seen_variance] = measure(lists.seen[a.seen], lists.seen[b.seen]);
  return square(known_m - seen_m) < 9 * (known_variance + seen_variance) + square(kScaleError * known_m);
}

/// Three ties that could all be right.
std::optional<std::array<Tie, 3>> draw_triangle(const SightingLists& lists, const std::vector<Tie>& ties,
                                                std::minstd_rand& random) {
  constexpr int kTries = 40;
  const auto draw = [&] {
    const std::size_t one = random() % ties.size();
    return ties[std::min<std::size_t>(one, random() % ties.size())];
  };
  std::array<Tie, 3> corners{draw()};
  int count = 1;
  for (int attempt = 0; attempt < kTries; ++attempt) {
    const Tie tie = draw();
    const auto suits = [&](const Tie& corner) {
      return corner.seen != tie.seen && keep_their_distance(lists, corner, tie);
    };
    if (!std::all_of(corners.begin(), corners.begin() + count, suits)) continue;
    corners[count++] = tie;
    if (count == 3) return corners;
  }
  return std::nullopt;
}

Consensus split_ties(const SightingLists& lists, const std::vector<Tie>& ties, const Pose& pose,
                     double gate) {
  Consensus split{pose};
  const std::vector<double> misses = squared_misses(lists, ties, pose);
  for (std::size_t i = 0; i < ties.size(); ++i) {
    (misses[i] < square(gate) ? split.inliers : split.outliers).push_back(ties[i]);
  }
  return split;
}

/// A triangle's pose is good only near the triangle, so the gate begins wide.
Consensus grow_consensus(const SightingLists& lists, const std::vector<Tie>& ties, Consensus rough) {
  for (const double gate : {2 * kInlierGate, kInlierGate, kInlierGate}) {
    const auto fit = refine_pose(lists, rough.inliers, rough.T_known_seen, gate / 2, 3);
    if (!fit) return {};
    rough = split_ties(lists, ties, fit->T_a_b, gate);
  }
  return rough;
}

}  // namespace

Consensus find_consensus(const SightingLists& lists, const std::vector<Tie>& ties) {
  constexpr int kMostDraws = 400;
  constexpr double kCleanDrawsWanted = 12;
  Consensus best;
  if (ties.size() < 4) return best;
  std::minstd_rand random(1);
  for (int draws = 0; draws < kMostDraws; ++draws) {
    const double share = static_cast<double>(best.inliers.size()) / ties.size();
    if (draws * share * share * share > kCleanDrawsWanted) break;
    const auto triangle = draw_triangle(lists, ties, random);
    if (!triangle) continue;
    const auto fit = refine_pose(lists, *triangle, pose_of_triangle(lists, *triangle), INFINITY, 3);
    if (!fit || std::ranges::max(squared_misses(lists, *triangle, fit->T_a_b)) > square(kInlierGate))
      continue;
    Consensus rough = split_ties(lists, ties, fit->T_a_b, 3 * kInlierGate);
    if (rough.inliers.size() <= std::max<std::size_t>(best.inliers.size(), 3)) continue;
    Consensus grown = grow_consensus(lists, ties, std::move(rough));
    if (grown.inliers.size() > best.inliers.size()) best = std::move(grown);
  }
  return best;
}

}  // namespace reckon::surface
