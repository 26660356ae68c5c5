#include "estimator/window/window.hpp"

// The part of Window that hands observations over to the filter and points to the map.

namespace reckon {
namespace {

/// At least this many of the retired tracks tie the newest keyframe to the others.
constexpr std::ptrdiff_t kLeastToNewest = 10;
/// The trust in a remembered inverse depth, as a share of it.
constexpr double kRememberedSigma = 0.2;
/// A point goes into the map if its distance is known to this share.
constexpr double kMappedSigma = 0.03;

}  // namespace

void Window::retire(bool oldest_leaves, WindowFactor& factor) {
  std::vector<Track*> chosen;
  std::vector<Track*> going_on;
  for (auto& [id, track] : tracks.all()) {
    if (track.sightings.empty()) continue;
    const bool has_ended = track.unseen > patience_frames_ || track.strikes >= 2;
    if (has_ended || (oldest_leaves && track.sightings[0].frame == problem.first_frame)) {
      chosen.push_back(&track);
    } else if (track.frame_count() >= 2 && track.unseen == 0) {
      going_on.push_back(&track);
    }
  }
  // Some at every keyframe: the filter then never strays far from the window, and tracks that began together
  // do not all end together, which would break a single camera's scale.
  const auto is_useful = [](const Track* track) { return track->frame_count() >= 2; };
  const auto quota = static_cast<std::ptrdiff_t>(going_on.size()) / std::min(max_keyframes_, count() + 2);
  const auto reaches_newest = [&](const Track* track) { return is_useful(track) && track->unseen == 0; };
  const std::ptrdiff_t lacking =
      std::max(quota - std::ranges::count_if(chosen, is_useful),
               std::min(quota, kLeastToNewest) - std::ranges::count_if(chosen, reaches_newest));
  const auto first_frame = [](const Track* track) { return track->sightings[0].frame; };
  std::ranges::stable_sort(going_on, {}, first_frame);
  if (lacking > 0) {
    // Ids follow the image's rows, so taking the first would leave all on one side.
    const std::ptrdiff_t oldest =
        std::ranges::upper_bound(going_on, first_frame(going_on[lacking - 1]), {}, first_frame) -
        going_on.begin();
    for (std::ptrdiff_t k = 0; k < lacking; ++k) chosen.push_back(going_on[k * oldest / lacking]);
  }
  make_factor(chosen, true, factor);
  release(chosen);
}

void Window::retire_few(WindowFactor& factor) {
  std::vector<Track*> fitting;
  const Cameras cameras(problem);
  for (auto& [id, track] : tracks.all()) {
    if (track.unseen == 0 && track.frame_count() >= 2 &&
        cameras.error_px(track, track.sightings.back()).norm() < tolerance_px()) {
      fitting.push_back(&track);
    }
  }
  std::vector<Track*> chosen;
  for (std::size_t k = 0; k < fitting.size(); k += 1 + fitting.size() / kLeastToNewest)
    chosen.push_back(fitting[k]);
  make_factor(chosen, false, factor);
  release(chosen);
}

void Window::retire_all(WindowFactor& factor) {
  std::vector<Track*> chosen;
  for (auto& [id, track] : tracks.all()) {
    if (!track.sightings.empty()) chosen.push_back(&track);
  }
  make_factor(chosen, true, factor);
  release(chosen);
}

void Window::describe(WindowFactor& factor) {
  std::vector<Track*> chosen;
  for (auto& [id, track] : tracks.all()) chosen.push_back(&track);
  make_factor(chosen, false, factor);
}

void Window::make_factor(const std::vector<Track*>& chosen, bool with_lengths, WindowFactor& factor) {
  factor.rows = 0;
  factor.count = count();
  factor.scale = problem.scale;
  for (int k = 0; k < count(); ++k) factor.frames[k] = {times_[k], problem.poses[k]};
  if (count() < 2) return;
  const Cameras cameras(problem);
  system.begin(problem, 0);
  for (const Track* track : chosen) {
    if (track->frame_count() >= 2) system.add_point(*track, cameras, problem.sigma_px, !has_parallax_);
  }
  if (with_lengths) {
    system.add_lengths(problem);
    problem.patches.clear();
    problem.baseline.reset();
  }
  system.take_root(factor);
}

void Window::release(const std::vector<Track*>& chosen) {
  for (Track* track : chosen) {
    if (const auto point = map_point(*track)) {
      retired_points.push_back(*point);
      const Vec3 position = point->position_m / problem.scale;
      sonar.remember(track->sightings.back().frame, position,
                     track->inverse_depth_sigma / track->inverse_depth() / track->inverse_depth() *
                         position.normalized());
    }
    track->remembers_depth = track->has_depth();
    if (track->has_parallax()) track->guess = track->inverse_depth();
    if (track->remembers_depth) track->guess_sigma = kRememberedSigma * track->guess;
    track->inverse_depth_sigma = 1e9;
    track->sightings.clear();
    if (!track->move_host(problem.poses.back())) track->unseen = patience_frames_ + 1;
  }
}

std::optional<MapPoint> Window::map_point(const Track& track) const {
  // What has been seen only twice may well have been swimming.
  if (track.frame_count() < (is_stereo_ ? 2 : 3) ||
      !(track.inverse_depth_sigma < kMappedSigma * track.inverse_depth())) {
    return std::nullopt;
  }
  const int frame = track.sightings.back().frame;
  const Pose& pose = problem.pose(frame);
  const Vec3 position = pose.rotation.conjugate() * track.ray_from(pose.translation) / track.inverse_depth();
  return MapPoint{time_of(frame), problem.scale * position, track.colour};
}

std::vector<MapPoint> Window::live_points() const {
  std::vector<MapPoint> points;
  for (const auto& [id, track] : tracks.all()) {
    if (const auto point = map_point(track)) points.push_back(*point);
  }
  return points;
}

}  // namespace reckon
