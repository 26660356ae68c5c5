#pragma once

#include "estimator/mapping/constellation.hpp"

namespace reckon {

/// How many standard deviations two views of one star may lie apart.
inline constexpr double kStarGate = 3.5;

inline bool can_be_same(const Star& a, const Star& b) {
  return a.id < 0 || b.id < 0 || a.id == b.id;
}

/// Of the difference between two views, along one axis.
inline double variance_between(const Star& a, const Star& b) {
  return square(a.sigma_m) + square(b.sigma_m) + 1e-6;
}

struct WeighedPlacement {
  Placement placement;
  /// The logarithm of the odds that it gives for "they are in this map" against "they are not".
  double evidence = 0;
};

/// A map's stars by place, and what they say of a placement.
class StarChart {
 public:
  /// `stars` must outlive it, and be at least two.
  explicit StarChart(std::span<const Star> stars);

  /// The radius that typically holds half a dozen stars.
  [[nodiscard]] double neighbourhood_m() const { return neighbourhood_m_; }
  /// The stars within a horizontal distance, which is of a few neighbourhoods at most.
  void find_near(const Vec3& place_m, double radius_m, std::vector<int>& found) const;
  /// Spreads from a few pairs to all that fit. `turns_rad` is the width of the prior on the turn.
  [[nodiscard]] WeighedPlacement grow(std::span<const Star> own, std::vector<std::pair<int, int>> pairs,
                                      double turns_rad) const;

 private:
  struct Fit;
  struct Match;

  [[nodiscard]] int cell_of(double coordinate_m) const;
  [[nodiscard]] Fit fit(std::span<const Star> own, const std::vector<std::pair<int, int>>& pairs) const;
  [[nodiscard]] Match match(const Star& star, const Fit& fit, const std::vector<std::pair<int, int>>& taken,
                            std::vector<int>& near) const;

  std::span<const Star> stars_;
  double neighbourhood_m_ = 0;
  double area_m2_ = 0;
  /// The grid wraps round, so that its size does not depend on how far the stars are spread.
  std::vector<int> first_in_cell_;
  std::vector<int> next_in_cell_;
};

}  // namespace reckon
