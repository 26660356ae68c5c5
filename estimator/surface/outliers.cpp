#include "estimator/surface/outliers.hpp"

#include <algorithm>

namespace reckon::surface {

std::vector<double> inverse_depths_around(const std::vector<StereoMatch>& matches, cv::Point2f spot,
                                          std::size_t count) {
  std::vector<std::pair<float, double>> nearest(std::min(count, matches.size()), {INFINITY, 0});
  for (const StereoMatch& match : matches) {
    const float distance = (match.spot - spot).dot(match.spot - spot);
    if (distance >= nearest.back().first) continue;
    std::size_t place = nearest.size() - 1;
    for (; place > 0 && nearest[place - 1].first > distance; --place) nearest[place] = nearest[place - 1];
    nearest[place] = {distance, match.inverse_depth};
  }
  std::vector<double> inverse_depths(nearest.size());
  for (std::size_t i = 0; i < nearest.size(); ++i) inverse_depths[i] = nearest[i].second;
  return inverse_depths;
}

void remove_odd_disparities(const StereoPair& pair, std::vector<StereoMatch>& matches) {
  constexpr std::size_t kNeighbours = 10;
  constexpr double kLeastSigmaPx = 0.5;
  const std::vector<StereoMatch> all = matches;
  std::erase_if(matches, [&](const StereoMatch& match) {
    std::vector<double> others = inverse_depths_around(all, match.spot, kNeighbours + 1);
    others.erase(others.begin());
    if (others.empty()) return true;
    double mean = 0;
    for (const double other : others) mean += other / others.size();
    double variance = 0;
    for (const double other : others) variance += square(other - mean) / others.size();
    const double sigma_px = std::max(pair.disparity_px(std::sqrt(variance)), kLeastSigmaPx);
    return pair.disparity_px(std::abs(match.inverse_depth - mean)) > 3 * sigma_px;
  });
}

void remove_isolated(const StereoPair& pair, std::vector<StereoMatch>& matches) {
  constexpr int kLeastNeighbours = 2;
  constexpr double kReachInSpacings = 4;
  constexpr double kDisparityErrorPx = 0.5;
  if (matches.empty()) return;
  const double spacing_px = std::sqrt(static_cast<double>(pair.first.size().area()) / matches.size());
  const double reach_rad = kReachInSpacings * spacing_px / pair.first.focal_px();
  std::vector<Vec3> positions(matches.size());
  std::ranges::transform(matches, positions.begin(), &StereoMatch::position_m);
  std::erase_if(matches, [&](const StereoMatch& match) {
    const Vec3 position = match.position_m();
    const double depth_error = kDisparityErrorPx / pair.disparity_px(match.inverse_depth);
    const double squared_reach = position.squaredNorm() * (square(reach_rad) + square(depth_error));
    // It is among the positions itself.
    int neighbours = -1;
    for (const Vec3& other : positions) {
      if ((other - position).squaredNorm() < squared_reach && ++neighbours == kLeastNeighbours) return false;
    }
    return true;
  });
}

}  // namespace reckon::surface
