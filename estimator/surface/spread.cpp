#include "estimator/surface/spread.hpp"

#include <algorithm>
#include <bitset>

namespace reckon::surface {

void order_by_spread(const std::vector<Keypoint>& keypoints, std::vector<StereoMatch>& matches) {
  const auto worth = [&](const StereoMatch& match) { return keypoints[match.keypoint].worth; };
  std::ranges::stable_sort(matches, std::greater(), worth);
  std::vector<float> room(keypoints.size());
  for (std::size_t i = 0; i < matches.size(); ++i) {
    float least = INFINITY;
    for (std::size_t stronger = 0; stronger < i; ++stronger) {
      const cv::Point2f step = matches[stronger].spot - matches[i].spot;
      least = std::min(least, step.dot(step));
    }
    // Room alone would be decided by chance among close neighbours, and differently in each view.
    room[matches[i].keypoint] = std::sqrt(least) * square(worth(matches[i]));
  }
  std::ranges::stable_sort(matches, std::greater(),
                           [&](const StereoMatch& match) { return room[match.keypoint]; });
}

double coverage_of(const std::vector<StereoMatch>& matches, cv::Size image) {
  constexpr std::size_t kCells = 8;
  std::bitset<kCells * kCells> held;
  for (const StereoMatch& match : matches) {
    const auto column = static_cast<std::size_t>(match.spot.x * kCells / image.width);
    const auto row = static_cast<std::size_t>(match.spot.y * kCells / image.height);
    held.set(row * kCells + column);
  }
  return static_cast<double>(held.count()) / held.size();
}

}  // namespace reckon::surface
