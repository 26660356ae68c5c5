#include "estimator/surface/registration.hpp"

#include "estimator/surface/consensus.hpp"
#include "estimator/surface/descriptor_distances.hpp"
#include "estimator/surface/final_fit.hpp"
#include "estimator/surface/overlap.hpp"
#include "estimator/surface/pose_fit.hpp"
#include "estimator/vision/median.hpp"

namespace reckon {
namespace {

using surface::SightingLists;
using surface::Tie;

constexpr std::size_t kLeastConsensus = 12;
/// Beyond it the errors are no longer Gaussian, or the two surfaces are not of one shape.
constexpr double kLargestSigmaRad = 0.07;

std::vector<Tie> likely_ties(const LocalSurface& known, const LocalSurface& seen) {
  std::vector<Tie> ties;
  for (const auto& match : surface::mutual_matches(known.points, seen.points, 0.92)) {
    ties.push_back({match.known, match.seen});
  }
  return ties;
}

/// How many ties agree on another pose. Those that miss narrowly are left out: a calibration's errors do
/// that.
std::size_t rival_support(const SightingLists& lists, const std::vector<Tie>& ties,
                          const Pose& T_known_seen) {
  constexpr double kNarrowMissRad = 0.03;
  const Mat3 R = T_known_seen.rotation.toRotationMatrix();
  std::vector<Tie> others;
  std::ranges::copy_if(ties, std::back_inserter(others), [&](const Tie& tie) {
    const surface::Transfer transfer(lists.seen[tie.seen], R, T_known_seen.translation);
    return (lists.known[tie.known].image - transfer.image).head<2>().norm() > kNarrowMissRad;
  });
  return find_consensus(lists, others).inliers.size();
}

/// Whether there are enough ties, on enough of the ground, for a pose whose covariance can be trusted.
bool is_ample(const surface::Overlap& overlap, const SightingLists& lists) {
  constexpr double kLeastExplained = 0.85;
  constexpr double kLeastExtent = 0.09;
  const std::size_t points = std::min(lists.known.size(), lists.seen.size());
  return overlap.ties.size() >= std::clamp<std::size_t>(points / 10, 16, 40) &&
         overlap.explained >= kLeastExplained && overlap.extent >= kLeastExtent;
}

/// Whether no copy of a pattern, or of a stone, would do as well.
bool is_unambiguous(const surface::Consensus& best, const surface::Overlap& overlap,
                    const SightingLists& lists) {
  // Descriptors alone find few of a pattern's ties, for its copies are as near.
  constexpr double kLeastDistinctShare = 0.2;
  constexpr double kLargestRivalShare = 0.3;
  const auto support = static_cast<double>(best.inliers.size());
  return support >= kLeastDistinctShare * overlap.ties.size() &&
         rival_support(lists, best.outliers, best.T_known_seen) <=
             kLargestRivalShare * overlap.spread * support;
}

Registration finish_registration(const SightingLists& lists, const std::vector<Tie>& ties,
                                 const RelativePose& fit) {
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
  // Where many descriptors match somewhere, more will agree by chance.
  if (best.inliers.size() < std::max(kLeastConsensus, best.outliers.size() / 3)) return std::nullopt;

  std::optional<RelativePose> fit = RelativePose{best.T_known_seen};
  surface::Overlap overlap;
  for (int round = 0; round < 2; ++round) {
    overlap = overlap_of(known, seen, lists, fit->T_a_b);
    fit = refine_pose(lists, overlap.ties, fit->T_a_b, 3, 10);
    if (!fit) return std::nullopt;
  }
  if (!is_ample(overlap, lists) || !is_unambiguous(best, overlap, lists)) return std::nullopt;
  fit = final_fit(lists, overlap.ties, fit->T_a_b);
  if (!fit || fit->covariance.topLeftCorner<3, 3>().trace() > square(kLargestSigmaRad)) return std::nullopt;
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
