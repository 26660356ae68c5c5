#include "estimator/vision/stereo_matcher.hpp"

#include <algorithm>

#include "estimator/vision/median.hpp"
#include "estimator/vision/optical_flow.hpp"

namespace reckon::vision {
namespace {

/// How far a match may lie from where the calibration allows, however many others do so too.
constexpr double kCalibrationSlackRad = 0.012;
constexpr float kNeighbourhoodPx = 80;

const StereoMatch* nearest_match(const Track& track, std::span<const Track> tracks, std::int64_t frame) {
  const StereoMatch* nearest = nullptr;
  float least = kNeighbourhoodPx;
  for (const Track& other : tracks) {
    if (!other.is_matched_in(frame) || length(other.spot() - track.spot()) >= least) continue;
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
      t_second_first_(T_second_first.translation),
      disparity_scale_(second_.focal_px() * t_second_first_.norm()) {}

std::optional<Placement> StereoMatcher::on_curve(const Track& track, double inverse_depth) const {
  return second_.transfer(first_, track.point, R_second_first_, inverse_depth * t_second_first_);
}

std::optional<StereoMatch> StereoMatcher::refine(const Track& track, const Follower& follower,
                                                 const StereoMatch& guess, int flow_levels) const {
  const Anchor& anchor = *track.anchor;
  const int level = anchor.level();
  const float largest_correction_px = 1.5F * anchor.scale();
  const auto predicted = on_curve(track, guess.inverse_depth + guess.inverse_depth_change);
  if (!predicted) return std::nullopt;
  const cv::Matx22f square_on = predicted->warp * track.fit.placement.warp;
  AnchorFit start = guess.fit;
  start.placement = {predicted->centre + guess.off_curve, square_on * guess.fit.placement.warp};
  if (flow_levels > 0) {
    const auto spot =
        flow_there_and_back(follower.pyramid(), pyramid_, track.spot(),
                            {start.placement.centre, predicted->warp}, {level + flow_levels, level + 1});
    if (!spot) return std::nullopt;
    start.placement.centre = *spot;
  }
  if (!second_.has_room(start.placement.centre, level)) return std::nullopt;
  const bool is_new = guess.frame == 0;
  const auto fit = is_new ? anchor.find_whole(image_, start) : anchor.find(image_, start);
  if (!fit) return std::nullopt;
  const cv::Point2f spot = fit->placement.centre;
  const auto point = second_.has_room(spot, level) ? second_.to_point(spot) : std::nullopt;
  if (!point || length(spot - start.placement.centre) > largest_correction_px) return std::nullopt;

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
  if (!is_new && guess.frame + 1 == match.frame)
    match.inverse_depth_change = inverse_depth - guess.inverse_depth;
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
  const double step = (1 << level) / disparity_scale_;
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
  const auto consider = [&](double inverse_depth, cv::Point2f off_curve, int flow_levels) {
    if (best && std::abs(inverse_depth - best->inverse_depth) * disparity_scale_ < 3) return;
    auto match = refine(track, follower, {{{}, track.fit.gain}, inverse_depth, off_curve}, flow_levels);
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
  for (int levels = 1; levels <= 2 && (levels == 1 || !best); ++levels) {
    for (const double depth : likely_depths(track, follower, track.anchor->level() + levels))
      consider(depth, usual_off_curve_, levels);
  }
  return best && rival_misfit > kClearlyWorse * best->fit.misfit ? best : std::nullopt;
}

void StereoMatcher::forget_loners(std::span<Track* const> searched, std::span<const Track> tracks,
                                  std::int64_t frame) const {
  std::vector<float> misfits;
  for (const Track& track : tracks) {
    if (track.is_matched_in(frame)) misfits.push_back(track.stereo->fit.misfit);
  }
  if (misfits.empty()) return;
  const float good_misfit = std::min(2 * median(misfits), 0.1F);
  for (Track* track : searched) {
    if (!track->is_matched_in(frame) || track->stereo->fit.misfit < good_misfit) continue;
    const auto supports = [&](const Track& other) {
      const float gap_px = length(other.spot() - track->spot());
      return &other != track && other.is_matched_in(frame) && gap_px < kNeighbourhoodPx &&
             std::abs(other.stereo->inverse_depth - track->stereo->inverse_depth) * disparity_scale_ <
                 2 + 0.15 * gap_px;
    };
    if (std::ranges::none_of(tracks, supports)) track->stereo.reset();
  }
}

void StereoMatcher::weed(std::span<Track> tracks, std::int64_t frame) {
  constexpr std::size_t kLeastMatches = 10;
  constexpr float kLeastTolerancePx = 1;
  std::vector<float> across;
  for (const Track& track : tracks) {
    if (track.is_matched_in(frame)) across.push_back(track.stereo->across_px);
  }
  usual_off_curve_ = {};
  if (across.size() < kLeastMatches) return;
  const float usual = median(across);
  for (float& value : across) value = std::abs(value - usual);
  const float tolerance = std::max(kLeastTolerancePx, 6 * median(across));
  for (Track& track : tracks) {
    if (!track.is_matched_in(frame)) continue;
    if (track.stereo->across_px == usual) usual_off_curve_ = track.stereo->off_curve;
    if (std::abs(track.stereo->across_px - usual) > tolerance) track.stereo.reset();
  }
}

void StereoMatcher::match(const Frame& frame, const Follower& follower, std::span<Track> tracks) {
  constexpr int kOldestSeedFrames = 5;
  image_.load(frame, second_.factor(), pyramid_);
  const std::int64_t now = follower.frame();
  std::vector<Track*> unmatched;
  for (Track& track : tracks) {
    if (track.seen_frame != now) continue;
    if (track.stereo && now - track.stereo->frame > kOldestSeedFrames) track.stereo.reset();
    if (track.stereo) {
      auto match = refine(track, follower, *track.stereo, 0);
      if (!match) match = refine(track, follower, *track.stereo, 1);
      if (match) track.stereo = match;
    }
    if (now >= track.stereo_search_frame && !track.is_matched_in(now)) unmatched.push_back(&track);
  }
  for (Track* track : unmatched) {
    if (const auto match = search(*track, follower, tracks)) track->stereo = match;
  }
  forget_loners(unmatched, tracks, now);
  weed(tracks, now);
  // What is out of the second camera's sight tends to stay so.
  for (Track* track : unmatched) {
    track->stereo_failures = track->is_matched_in(now) ? 0 : std::min(track->stereo_failures + 1, 4);
    track->stereo_search_frame = now + (1 << track->stereo_failures);
  }
}

}  // namespace reckon::vision
