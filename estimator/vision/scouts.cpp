#include "estimator/vision/scouts.hpp"

#include <algorithm>

#include "estimator/vision/optical_flow.hpp"

namespace reckon::vision {
namespace {

/// A false match moves like no other.
std::vector<Sighting> those_that_agree(const std::vector<Sighting>& sightings) {
  std::vector<Sighting> agreed;
  for (const Sighting& one : sightings) {
    const std::size_t allies = std::ranges::count_if(sightings, [&](const Sighting& other) {
      const cv::Point2f gap = one.forecast.turned.centre - other.forecast.turned.centre;
      return length(one.spot - other.spot - gap) < 3 + 0.45F * length(gap);
    });
    if (allies >= 3 && 3 * allies >= sightings.size()) agreed.push_back(one);
  }
  return agreed;
}

}  // namespace

std::vector<Sighting> scout(const Pyramid& before, const Pyramid& now, std::span<const Forecast> forecasts,
                            const cv::Matx22f& warp) {
  constexpr std::size_t kScouts = 24;
  constexpr float kLeastLikeness = 0.75F;
  std::vector<Sighting> best;
  const auto attempt = [&](std::size_t count, const cv::Matx22f& guessed_warp, bool anywhere) {
    count = std::min(count, forecasts.size());
    std::vector<Sighting> found;
    for (std::size_t i = 0; i < count; ++i) {
      const Forecast& forecast = forecasts[i * forecasts.size() / count];
      Placement guess{forecast.expected, guessed_warp * forecast.turned.warp};
      if (anywhere) guess.centre = FlowWindow(before, kTopLevel, forecast.from, guess.warp).search(now);
      const auto spot = flow_there_and_back(before, now, forecast.from, guess, {kTopLevel, forecast.level});
      if (spot && FlowWindow(before, forecast.level, forecast.from, guess.warp).likeness(now, *spot) >
                      kLeastLikeness) {
        found.push_back({forecast, *spot});
      }
    }
    found = those_that_agree(found);
    if (found.size() > best.size()) best = std::move(found);
    return 3 * best.size() >= std::min(kScouts, forecasts.size());
  };
  if (attempt(kScouts, warp, false)) return best;
  // A long step toward the ground, or along it with a tilted camera, enlarges the view as well.
  for (const float zoom : {1.0F, 1.25F, 0.8F}) {
    if (attempt(2 * kScouts, cv::Matx22f::eye() * zoom, true)) break;
  }
  return best;
}

}  // namespace reckon::vision
