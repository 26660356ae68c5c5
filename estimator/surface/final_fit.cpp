#include "estimator/surface/final_fit.hpp"

#include "estimator/surface/pose_fit.hpp"
#include "estimator/vision/median.hpp"

namespace reckon::surface {
namespace {

constexpr double kToleranceSigmas = 4;
/// The ties are split into this many strips, and each strip into as many regions.
constexpr std::size_t kSplits = 4;
/// Neighbours' patches overlap, so their errors are not independent. Measured on rendered pairs.
constexpr double kNeighbourFactor = 1.6;
constexpr double kChanceScatter = 1.4;
/// What all regions share is not averaged away, and the pose has taken up more of it than is left to see.
constexpr double kSharedFactor = 1.5 * kSplits * kSplits;

struct PlacedMiss {
  Vec2 place;
  Vec3 miss;
  Mat3 information;
};

std::vector<PlacedMiss> residuals_of(const SightingLists& lists, const std::vector<Tie>& ties,
                                     const Pose& pose) {
  const Mat3 R = pose.rotation.toRotationMatrix();
  std::vector<PlacedMiss> residuals;
  residuals.reserve(ties.size());
  for (const Tie& tie : ties) {
    const Sighting& known = lists.known[tie.known];
    const Residual residual = residual_of(known, lists.seen[tie.seen], R, pose.translation);
    if (residual.information(2, 2) > 0) {
      residuals.push_back({known.image.head<2>(), residual.miss, residual.information});
    }
  }
  return residuals;
}

/// What the stated variances are too small by. Directions and disparities are measured in different ways.
Vec3 variance_factors(const std::vector<PlacedMiss>& residuals) {
  constexpr double kMedianOfChiSquare1 = 0.455;
  constexpr double kMedianOfChiSquare2 = 1.386;
  // A surface against itself has no residuals, but is not exact.
  constexpr double kLeastFactor = 0.15;
  std::vector<double> of_directions;
  std::vector<double> of_disparities;
  for (const auto& [place, miss, information] : residuals) {
    of_disparities.push_back(square(information.row(2).dot(miss)) / information(2, 2));
    of_directions.push_back(miss.dot(information * miss) - of_disparities.back());
  }
  const double direction = vision::median(of_directions) / kMedianOfChiSquare2;
  const double disparity = vision::median(of_disparities) / kMedianOfChiSquare1;
  // The pose has taken up the errors of two ties.
  const double unfitted = residuals.size() / (residuals.size() - 2.0);
  return (unfitted * Vec3(direction, direction, disparity)).cwiseMax(kLeastFactor);
}

/// The variance of the regions' mean residuals, over that which independent errors would give.
double scatter_of_regions(std::vector<PlacedMiss> residuals) {
  const auto part = [](std::span<PlacedMiss> all, std::size_t index) {
    const std::size_t first = all.size() * index / kSplits;
    return all.subspan(first, all.size() * (index + 1) / kSplits - first);
  };
  const auto sort_along = [](std::span<PlacedMiss> some, int axis) {
    std::ranges::sort(some, {}, [axis](const PlacedMiss& residual) { return residual.place[axis]; });
  };
  double sum = 0;
  sort_along(residuals, 0);
  for (std::size_t column = 0; column < kSplits; ++column) {
    const std::span strip = part(residuals, column);
    sort_along(strip, 1);
    for (std::size_t row = 0; row < kSplits; ++row) {
      Vec3 pull = Vec3::Zero();
      Mat3 total = Mat3::Zero();
      for (const auto& [place, miss, information] : part(strip, row)) {
        const double weight = weight_of(miss.dot(information * miss), kToleranceSigmas);
        pull += weight * information * miss;
        total += weight * information;
      }
      if (!part(strip, row).empty()) sum += pull.dot(total.inverse() * pull);
    }
  }
  return sum / (3 * kSplits * kSplits - 6);
}

}  // namespace

std::optional<RelativePose> final_fit(SightingLists lists, const std::vector<Tie>& ties,
                                      const Pose& T_known_seen) {
  std::optional<RelativePose> fit = RelativePose{T_known_seen};
  for (int round = 0; round < 3; ++round) {
    const std::vector<PlacedMiss> residuals = residuals_of(lists, ties, fit->T_a_b);
    if (residuals.size() < 4) return std::nullopt;
    const Vec3 factors = variance_factors(residuals);
    for (auto* sightings : {&lists.known, &lists.seen}) {
      for (Sighting& sighting : *sightings) sighting.variance.array() *= factors.array();
    }
    fit = refine_pose(lists, ties, fit->T_a_b, kToleranceSigmas, 5);
    if (!fit) return std::nullopt;
  }
  const double scatter = scatter_of_regions(residuals_of(lists, ties, fit->T_a_b));
  fit->covariance *= kNeighbourFactor + kSharedFactor * std::max(0.0, scatter - kChanceScatter);
  return fit;
}

}  // namespace reckon::surface
