#include "estimator/vision/motion_check.hpp"

#include "estimator/vision/epipolar.hpp"
#include "estimator/vision/median.hpp"

namespace reckon::vision {
namespace {

constexpr std::size_t kLeastCheckedTracks = 15;

/// For each pair, whether it strays. Empty if no motion explains most of them: then the model is in doubt,
/// and not the tracks.
std::vector<bool> strays_of(std::span<const RayPair> pairs, double pixel_rad) {
  constexpr double kNoParallaxPx = 0.3;
  constexpr double kMovingPx = 5;
  constexpr double kTolerancePx = 0.7;
  constexpr double kWidestTolerancePx = 2;
  std::vector<double> errors;
  const Quat turn = fit_pure_turn(pairs);
  for (const RayPair& rays : pairs) errors.push_back((rays.first - turn * rays.second).norm() / pixel_rad);
  double limit = kMovingPx;
  // Without parallax any baseline fits the scene, so RANSAC would choose the one that fits a fish as well.
  if (median(errors) > kNoParallaxPx) {
    const auto start = five_point_pose(pairs, kTolerancePx * pixel_rad, 40);
    if (!start) return {};
    // Over flat ground a wrong motion may fit the scene and a fish, both loosely. So the fit is tightened to
    // the tracks' own precision.
    Pose pose = *start;
    double scale_px = kTolerancePx;
    for (int round = 0; round < 3; ++round) {
      pose = refine_relative_pose(pose, pairs, scale_px * pixel_rad);
      for (std::size_t i = 0; i < pairs.size(); ++i) errors[i] = epipolar_error(pose, pairs[i]) / pixel_rad;
      const double tighter_px = 2 * median(errors) + 0.02;
      if (tighter_px > 0.7 * scale_px) break;
      scale_px = tighter_px;
    }
    if (median(errors) > kTolerancePx) return {};
    limit = std::clamp(6 * median(errors), kTolerancePx, kWidestTolerancePx);
  }
  std::vector<bool> strays;
  strays.reserve(errors.size());
  for (const double error : errors) strays.push_back(error > limit);
  return strays;
}

}  // namespace

bool MotionCheck::end_strays(std::span<Track> tracks, std::int64_t frame) const {
  constexpr double kEnoughMotionRad = 0.08;
  constexpr int kLongestWaitFrames = 8;
  std::vector<Track*> checked;
  std::vector<Vec2> before;
  std::vector<Vec2> now;
  std::vector<double> moved;
  for (Track& track : tracks) {
    if (track.seen_frame != frame || !track.reference_point) continue;
    checked.push_back(&track);
    before.push_back(*track.reference_point);
    now.push_back(track.point);
    moved.push_back((now.back() - before.back()).norm());
  }
  if (checked.size() >= kLeastCheckedTracks) {
    if (median(moved) < kEnoughMotionRad && frame - reference_frame_ < kLongestWaitFrames) return false;
    const std::vector<bool> strays = strays_of(ray_pairs(before, now), pixel_rad_);
    for (std::size_t i = 0; i < strays.size(); ++i) checked[i]->ended |= strays[i];
  }
  return true;
}

void MotionCheck::take_reference(std::span<Track> tracks, std::int64_t frame) {
  reference_frame_ = frame;
  for (Track& track : tracks) {
    track.reference_point = track.seen_frame == frame ? std::optional(track.point) : std::nullopt;
  }
}

}  // namespace reckon::vision
