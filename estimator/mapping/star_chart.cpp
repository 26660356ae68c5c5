#include "estimator/mapping/star_chart.hpp"

#include <algorithm>
#include <numeric>

#include "estimator/geometry/rotation.hpp"

namespace reckon {
namespace {

constexpr int kChartCells = 128;
constexpr double kStarsInNeighbourhood = 6;

/// From the median distance to the fourth neighbour, which a landmark that was mapped twice hardly moves.
double typical_neighbourhood_m(std::span<const Star> stars) {
  const std::size_t rank = std::min<std::size_t>(4, stars.size() - 1);
  std::vector<double> reaches;
  std::vector<double> squares(stars.size());
  for (std::size_t i = 0; i < stars.size(); i += stars.size() / 32 + 1) {
    for (std::size_t j = 0; j < stars.size(); ++j) {
      squares[j] = (stars[j].position_m - stars[i].position_m).head<2>().squaredNorm();
    }
    std::partial_sort(squares.begin(), squares.begin() + rank + 1, squares.end());
    reaches.push_back(squares[rank]);
  }
  std::sort(reaches.begin(), reaches.end());
  return std::max(0.01, std::sqrt(reaches[reaches.size() / 2] * kStarsInNeighbourhood / rank));
}

/// Each star is in the map with some probability, which is not known: the best of ten, at a tenth's prior.
double log_likelihood_ratio(const std::vector<double>& ratios) {
  double best = -std::numeric_limits<double>::infinity();
  for (int tenth = 0; tenth < 10; ++tenth) {
    const double share = 0.05 + 0.1 * tenth;
    double sum = 0;
    const double missed = std::log(1 - share);
    for (const double ratio : ratios) sum += ratio > 0 ? std::log(1 - share + share * ratio) : missed;
    best = std::max(best, sum);
  }
  return best - std::log(10.0);
}

}  // namespace

struct StarChart::Fit {
  Pose T_map_own;
  Vec3 centre_m = Vec3::Zero();
  /// Of the shift at the centre, along one axis, and of the turn.
  double shift_information = 0;
  double turn_information = 1e-9;
};

struct StarChart::Match {
  int star = -1;
  /// How much likelier the star is to lie where it does if it is in the map than if it is not.
  double ratio = 0;
  /// Where the map is empty, a star says nothing either way.
  bool is_covered = false;
};

StarChart::StarChart(std::span<const Star> stars)
    : stars_(stars),
      neighbourhood_m_(typical_neighbourhood_m(stars)),
      area_m2_(kPi * square(neighbourhood_m_) * std::max(1.0, stars.size() / kStarsInNeighbourhood)),
      first_in_cell_(std::size_t{kChartCells} * kChartCells, -1),
      next_in_cell_(stars.size()) {
  for (int i = 0; i < std::ssize(stars); ++i) {
    const Vec3& place = stars[i].position_m;
    next_in_cell_[i] =
        std::exchange(first_in_cell_[cell_of(place.x()) * kChartCells + cell_of(place.y())], i);
  }
}

int StarChart::cell_of(double coordinate_m) const {
  const double cell = std::floor(coordinate_m / neighbourhood_m_);
  return std::abs(cell) < 1e15 ? static_cast<int>(static_cast<std::int64_t>(cell) & (kChartCells - 1)) : 0;
}

void StarChart::find_near(const Vec3& place_m, double radius_m, std::vector<int>& found) const {
  const auto next = [](int cell) { return (cell + 1) % kChartCells; };
  const int first_column = cell_of(place_m.y() - radius_m);
  const int end_column = next(cell_of(place_m.y() + radius_m));
  const int end_row = next(cell_of(place_m.x() + radius_m));
  found.clear();
  for (int row = cell_of(place_m.x() - radius_m); row != end_row; row = next(row)) {
    for (int column = first_column; column != end_column; column = next(column)) {
      for (int i = first_in_cell_[row * kChartCells + column]; i >= 0; i = next_in_cell_[i]) {
        if ((stars_[i].position_m - place_m).head<2>().squaredNorm() <= square(radius_m)) found.push_back(i);
      }
    }
  }
}

StarChart::Fit StarChart::fit(std::span<const Star> own,
                              const std::vector<std::pair<int, int>>& pairs) const {
  Fit result;
  Vec3 map_centre_m = Vec3::Zero();
  for (const auto& [a, i] : pairs) {
    const double weight = 1 / variance_between(own[a], stars_[i]);
    result.shift_information += weight;
    result.centre_m += weight * own[a].position_m;
    map_centre_m += weight * stars_[i].position_m;
  }
  result.centre_m /= result.shift_information;
  map_centre_m /= result.shift_information;
  double cosine = 0;
  double sine = 0;
  for (const auto& [a, i] : pairs) {
    const double weight = 1 / variance_between(own[a], stars_[i]);
    const Vec3 from = own[a].position_m - result.centre_m;
    const Vec3 to = stars_[i].position_m - map_centre_m;
    cosine += weight * (from.x() * to.x() + from.y() * to.y());
    sine += weight * (from.x() * to.y() - from.y() * to.x());
    result.turn_information += weight * from.head<2>().squaredNorm();
  }
  result.T_map_own.rotation = about_down(std::atan2(sine, cosine));
  result.T_map_own.translation = map_centre_m - result.T_map_own.rotation * result.centre_m;
  return result;
}

StarChart::Match StarChart::match(const Star& star, const Fit& fit,
                                  const std::vector<std::pair<int, int>>& taken,
                                  std::vector<int>& near) const {
  const Vec3 place_m = fit.T_map_own * star.position_m;
  const double fit_variance = 1 / fit.shift_information +
                              (star.position_m - fit.centre_m).head<2>().squaredNorm() / fit.turn_information;
  find_near(place_m, neighbourhood_m_, near);
  // The density on the spot, because in a cluster anything finds a partner.
  const double area_each_m2 = kPi * square(neighbourhood_m_) / std::max<std::size_t>(near.size(), 1);
  Match best{.is_covered = !near.empty()};
  for (const int i : near) {
    const Star& other = stars_[i];
    const double variance = variance_between(star, other) + fit_variance;
    const Vec3 miss = other.position_m - place_m;
    const double level = miss.head<2>().squaredNorm() / variance;
    if (std::max(level, square(miss.z()) / variance) > square(kStarGate) || !can_be_same(star, other))
      continue;
    if (std::any_of(taken.begin(), taken.end(), [&](const auto& pair) { return pair.second == i; })) continue;
    const bool is_named = star.id >= 0 && other.id >= 0;
    const double ratio = std::exp(-level / 2) / (2 * kPi * variance) * (is_named ? area_m2_ : area_each_m2);
    if (ratio > best.ratio) best = {i, ratio, true};
  }
  return best;
}

WeighedPlacement StarChart::grow(std::span<const Star> own, std::vector<std::pair<int, int>> pairs,
                                 double turns_rad) const {
  Fit now = fit(own, pairs);
  std::vector<int> outwards(own.size());
  std::iota(outwards.begin(), outwards.end(), 0);
  const auto rank = [&](int a) { return std::pair((own[a].position_m - now.centre_m).squaredNorm(), a); };
  std::sort(outwards.begin(), outwards.end(), [&](int a, int b) { return rank(a) < rank(b); });

  std::vector<int> near;
  for (const int a : outwards) {
    if (std::any_of(pairs.begin(), pairs.end(), [&](const auto& pair) { return pair.first == a; })) continue;
    if (const Match found = match(own[a], now, pairs, near); found.ratio > 1) {
      pairs.emplace_back(a, found.star);
      now = fit(own, pairs);
    }
  }

  // Anew under the whole fit, which drops what only suited the first few.
  std::vector<double> ratios;
  double evidence = 0;
  for (int round = 0; round < 2 && evidence >= 0; ++round) {
    pairs.clear();
    ratios.clear();
    for (int a = 0; a < std::ssize(own); ++a) {
      const Match found = match(own[a], now, pairs, near);
      if (found.is_covered) ratios.push_back(found.ratio);
      if (found.star >= 0) pairs.emplace_back(a, found.star);
    }
    if (pairs.size() < 3) return {{}, -std::numeric_limits<double>::infinity()};
    now = fit(own, pairs);
    // The share of all places and turns that fit about as well: the price of having searched them.
    const double share = 2 * kPi / now.shift_information / area_m2_ *
                         std::min(1.0, std::sqrt(2 * kPi / now.turn_information) / turns_rad);
    evidence = log_likelihood_ratio(ratios) + std::log(std::min(share, 1.0));
  }
  return {{now.T_map_own, std::move(pairs)}, evidence};
}

}  // namespace reckon
