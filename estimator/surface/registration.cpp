#include "estimator/surface/registration.hpp"

#include "estimator/surface/consensus.hpp"
#include "estimator/surface/descriptor_distances.hpp"
#include "estimator/surface/overlap.hpp"
#include "estimator/surface/pose_fit.hpp"
#include "estimator/vision/median.hpp"

namespace reckon {
namespace {

using surface::SightingLists;
using surface::Tie;

constexpr std::size_t kLeastConsensus = 7;
constexpr std::size_t kLeastTies = 12;
/// Of the best pose's support, the most that another may have.
constexpr double kLargestRivalShare = 0.5;
/// Of the ties at the pose, those that descriptors alone must have found. A pattern's copies leave few.
constexpr double kLeastDistinctShare = 0.25;
constexpr double kLeastExplained = 0.4;

std::vector<Tie> likely_ties(const LocalSurface& known, const LocalSurface& seen) {
  std::vector<Tie> ties;
  for (const auto& match : surface::mutual_matches(known.points, seen.points, 0.92)) {
    ties.push_back({match.known, match.seen});
  }
  return ties;
}

Registration finish_registration(const SightingLists& lists, const std::vector<Tie>& ties, RelativePose fit) {
  constexpr double kMedianOfChiSquare3 = 2.366;
  const double scatter = vision::median(squared_misses(lists, ties, fit.T_a_b)) / kMedianOfChiSquare3;
  fit.covariance *= std::max(scatter, 0.5);
  std::vector<double> residuals_m;
  residuals_m.reserve(ties.size());
  for (const Tie& tie : ties) {
    residuals_m.push_back(
        (lists.known[tie.known].position_m - fit.T_a_b * lists.seen[tie.seen].position_m).norm());
  }
  return {fit, static_cast<int>(ties.size()), vision::median(residuals_m)};
}

}  // namespace

std::optional<Registration> register_surfaces(const LocalSurface& known, const LocalSurface& seen) {
  const SightingLists lists{surface::sightings_of(known), surface::sightings_of(seen)};
  const surface::Consensus best = find_consensus(lists, likely_ties(known, seen));
  if (best.inliers.size() < kLeastConsensus) return std::nullopt;

  std::optional<RelativePose> fit = RelativePose{best.T_known_seen};
  surface::Overlap overlap;
  for (int round = 0; round < 2; ++round) {
    overlap = overlap_of(known, seen, lists, fit->T_a_b);
    fit = refine_pose(lists, overlap.ties, fit->T_a_b, 3, 10);
    if (!fit) return std::nullopt;
  }
  const std::size_t rival = find_consensus(lists, best.outliers).inliers.size();
  if (overlap.ties.size() < kLeastTies || overlap.explained < kLeastExplained) return std::nullopt;
  if (best.inliers.size() < kLeastDistinctShare * overlap.ties.size()) return std::nullopt;
  if (rival > kLargestRivalShare * best.inliers.size()) return std::nullopt;
  return finish_registration(lists, overlap.ties, *fit);
}

double likeness(const LocalSurface& known, const LocalSurface& seen) {
  constexpr std::size_t kPoints = 320;
  constexpr double kLargestRatio = 0.85;
  const auto head = [&](const LocalSurface& whole) {
    return std::span(whole.points).first(std::min(whole.points.size(), kPoints));
  };
  double sum = 0;
  for (const auto& match : surface::mutual_matches(head(known), head(seen), kLargestRatio)) {
    sum += 1 - match.ratio / kLargestRatio;
  }
  return sum;
}

}  // namespace reckon
