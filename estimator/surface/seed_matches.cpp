#include "estimator/surface/seed_matches.hpp"

#include "estimator/surface/descriptor_distances.hpp"

namespace reckon::surface {

std::vector<StereoMatch> match_seeds(const StereoPair& pair, const std::vector<Keypoint>& first,
                                     const std::vector<Keypoint>& second) {
  constexpr double kWorstCalibrationRad = 0.02;
  constexpr double kLargestRatio = 0.75;
  const double reach_px = std::max(4.0, kWorstCalibrationRad * pair.second.focal_px());

  std::vector<std::optional<Vec2>> second_points(second.size());
  for (std::size_t j = 0; j < second.size(); ++j) second_points[j] = pair.second.to_point(second[j].spot);

  std::vector<StereoMatch> best(first.size());
  std::vector<Nearest> of_first(first.size());
  std::vector<Nearest> of_second(second.size());
  for (int i = 0; i < std::ssize(first); ++i) {
    const auto point = pair.first.to_point(first[i].spot);
    if (!point) continue;
    const EpipolarLine line = pair.line_of(*point);
    for (int j = 0; j < std::ssize(second); ++j) {
      const std::optional<Vec2>& there = second_points[j];
      if (!there || !(std::abs(line.offset_px(*there)) < reach_px)) continue;
      const double inverse_depth = line.inverse_depth(*there);
      if (!(inverse_depth > 0)) continue;
      const int distance = squared_distance(first[i].descriptor, second[j].descriptor);
      of_first[i].offer(j, distance);
      of_second[j].offer(i, distance);
      if (of_first[i].index == j) best[i] = {i, first[i].spot, *point, inverse_depth, line.offset_px(*there)};
    }
  }
  std::vector<StereoMatch> seeds;
  for (int j = 0; j < std::ssize(second); ++j) {
    const Nearest& nearest = of_second[j];
    if (nearest.distance > kAlikeDistance || of_first[nearest.index].index != j) continue;
    if (std::max(nearest.ratio(), of_first[nearest.index].ratio()) < kLargestRatio) {
      seeds.push_back(best[nearest.index]);
    }
  }
  return seeds;
}

}  // namespace reckon::surface
