#include "estimator/vision/stereo_matcher.hpp"

#include <algorithm>

#include "estimator/vision/median.hpp"
#include "estimator/vision/optical_flow.hpp"

namespace reckon::vision {
namespace {

/// How far a match may lie from where the calibration allows, however many others do so too.
constexpr double kCalibrationSlackRad = 0.012;

bool matched_in(const Track& track, std::int64_t frame) {
  return track.stereo && track.stereo->frame == frame;
}

const StereoMatch* nearest_match(const Track& track, std::span<const Track> tracks, std::int64_t frame) {
  const StereoMatch* nearest = nullptr;
  float least = 80;
  for (const Track& other : tracks) {
    if (!matched_in(other, frame) || length(other.spot() - track.spot()) >= least) continue;
    least = length(other.spot() - track.spot());
    nearest = &*other.stereo;
  }
  return nearest;
}

}  // namespace

StereoMatcher::StereoMatcher(const TrackedCamera& first, TrackedCamera second, const Pose& T_second_first)
    : first_(first),
      second_(std::move(second)),
      R_second_first_(T_second_first.rotation),
      t_second_first_(T_second_first.translation) {}

std::optional<Placement> StereoMatcher::on_curve(const Track& track, double inverse_depth) const {
  return second_.transfer(first_, track.point, R_second_first_, inverse_depth * t_second_first_);
}

std::optional<StereoMatch> StereoMatcher::refine(const Track& track, const Follower& follower,
                                                 const StereoMatch& guess, int top_level) const {
  constexpr float kLargestCorrectionPx = 1.5F;
  const auto predicted = on_curve(track, guess.inverse_depth);
  if (!predicted) return std::nullopt;
  const cv::Matx22f square_on = predicted->warp * track.fit.placement.warp;
  AnchorFit start = guess.fit;
  start.placement = {predicted->centre + guess.off_curve, square_on * guess.fit.placement.warp};
  if (top_level > 0) {
    const auto spot = flow_there_and_back(follower.pyramid(), pyramid_, track.spot(),
                                          {start.placement.centre, predicted->warp}, top_level);
    if (!spot) return std::nullopt;
    start.placement.centre = *spot;
  }
  if (!second_.has_room(start.placement.centre)) return std::nullopt;
  const auto fit = track.anchor->find(image_.smooth(), start);
  if (!fit) return std::nullopt;
  const cv::Point2f spot = fit->placement.centre;
  const auto point = second_.has_room(spot) ? second_.to_point(spot) : std::nullopt;
  if (!point || length(spot - start.placement.centre) > kLargestCorrectionPx) return std::nullopt;

  // seen × (far + ρ t) = 0, by least squares.
  const Vec3 seen = Vec3(point->x(), point->y(), 1).normalized();
  const Vec3 far = R_second_first_ * Vec3(track.point.x(), track.point.y(), 1);
  const Vec3 normal = seen.cross(t_second_first_);
  const double inverse_depth = -seen.cross(far).dot(normal) / normal.squaredNorm();
  const auto nearest = second_.project(far + inverse_depth * t_second_first_);
  const double across_rad = seen.dot(far.cross(t_second_first_).normalized());
  const bool beyond_infinity = inverse_depth * normal.norm() < -kCalibrationSlackRad;
  if (!nearest || beyond_infinity || std::abs(across_rad) > kCalibrationSlackRad) return std::nullopt;
  StereoMatch match{*fit, inverse_depth, spot - *nearest, static_cast<float>(across_rad * second_.focal_px()),
                    follower.frame()};
  match.fit.placement.warp = square_on.inv() * fit->placement.warp;
  return match;
}

std::vector<double> StereoMatcher::likely_depths(const Track& track, const Follower& follower,
                                                 int level) const {
  constexpr float kLeastLikeness = 0.6F;
  constexpr float kRivalMargin = 0.15F;
  constexpr std::size_t kMostPeaks = 3;
  // The baseline over the least depth: nearer than that, the two views of a patch differ too much.
  constexpr double kWidestParallax = 0.8;
  const double baseline = t_second_first_.norm();
  const double step = (1 << level) / (second_.focal_px() * baseline);
  const Vec3 far = R_second_first_ * Vec3(track.point.x(), track.point.y(), 1);
  std::optional<FlowWindow> window;
  std::vector<std::pair<float, double>> peaks;
  float before = -1;
  bool rising = false;
  for (int count = -1; count * step * baseline < kWidestParallax; ++count) {
    const auto spot = second_.project(far + count * step * t_second_first_);
    if (!spot && window) break;
    if (!spot) continue;
    if (!window) {
      const cv::Matx22f warp = on_curve(track, count * step).value_or(Placement{}).warp;
      window.emplace(follower.pyramid(), level, track.spot(), warp);
    }
    const float likeness = window->likeness(pyramid_, *spot + usual_off_curve_);
    if (rising && likeness <= before && before > kLeastLikeness)
      peaks.emplace_back(before, (count - 1) * step);
    rising = likeness > before;
    before = likeness;
  }
  std::vector<double> depths;
  const float best = peaks.empty() ? 0 : std::ranges::max_element(peaks)->first;
  while (!peaks.empty() && depths.size() < kMostPeaks) {
    const auto peak = std::ranges::max_element(peaks);
    if (peak->first < best - kRivalMargin) break;
    depths.push_back(peak->second);
    peaks.erase(peak);
  }
  return depths;
}

std::optional<StereoMatch> StereoMatcher::search(const Track& track, const Follower& follower,
                                                 std::span<const Track> tracks) const {
  constexpr float kClearlyWorse = 2;
  std::optional<StereoMatch> best;
  float rival_misfit = 1e9;
  const auto consider = [&](double inverse_depth, cv::Point2f off_curve, int level) {
    auto match = refine(track, follower, {{{}, track.fit.gain}, inverse_depth, off_curve}, level);
    if (!match) return;
    if (!best || match->fit.misfit < best->fit.misfit) std::swap(best, match);
    if (match && length(match->fit.placement.centre - best->fit.placement.centre) > 2) {
      rival_misfit = std::min(rival_misfit, match->fit.misfit);
    }
  };
  if (const StereoMatch* neighbour = nearest_match(track, tracks, follower.frame())) {
    consider(neighbour->inverse_depth, neighbour->off_curve, 2);
  }
  // The coarser level forgives more of the calibration's error, and the finer one more relief.
  for (int level = 1; level <= 2 && (level == 1 || !best); ++level) {
    for (const double depth : likely_depths(track, follower, level)) consider(depth, usual_off_curve_, level);
  }
  return best && rival_misfit > kClearlyWorse * best->fit.misfit ? best : std::nullopt;
}

void StereoMatcher::weed(std::span<Track> tracks, std::int64_t frame) {
  constexpr std::size_t kLeastMatches = 10;
  constexpr float kLeastTolerancePx = 1;
  std::vector<float> across;
  for (const Track& track : tracks) {
    if (matched_in(track, frame)) across.push_back(track.stereo->across_px);
  }
  usual_off_curve_ = {};
  if (across.size() < kLeastMatches) return;
  const float usual = median(across);
  for (float& value : across) value = std::abs(value - usual);
  const float tolerance = std::max(kLeastTolerancePx, 6 * median(across));
  for (Track& track : tracks) {
    if (!matched_in(track, frame)) continue;
    if (track.stereo->across_px == usual) usual_off_curve_ = track.stereo->off_curve;
    if (std::abs(track.stereo->across_px - usual) > tolerance) track.stereo.reset();
  }
}

void StereoMatcher::match(const Frame& frame, const Follower& follower, std::span<Track> tracks) {
  // A track that has no match is likely to be out of the second camera's sight for a while.
  constexpr int kSearchEveryFrames = 5;
  image_.load(frame, second_.factor());
  pyramid_.build(image_.smooth());
  const std::int64_t now = follower.frame();
  std::vector<Track*> unmatched;
  for (Track& track : tracks) {
    if (track.seen_frame != now) continue;
    if (track.stereo && now - track.stereo->frame > kSearchEveryFrames) track.stereo.reset();
    if (track.stereo) {
      auto match = refine(track, follower, *track.stereo, 0);
      if (!match) match = refine(track, follower, *track.stereo, 2);
      if (match) track.stereo = match;
    }
    const bool just_lost = track.stereo && track.stereo->frame == now - 1;
    const bool due = now - track.born_frame < 2 || just_lost || (now + track.id) % kSearchEveryFrames == 0;
    if (due && !matched_in(track, now)) unmatched.push_back(&track);
  }
  for (Track* track : unmatched) {
    if (auto match = search(*track, follower, tracks)) track->stereo = match;
  }
  weed(tracks, now);
}

}  // namespace reckon::vision
