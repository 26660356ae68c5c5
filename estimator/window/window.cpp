#include "estimator/window/window.hpp"

#include <utility>

namespace reckon {
namespace {

constexpr double kLeastNoisePx = 0.02;
constexpr double kMostNoisePx = 3;
/// A tracker's error lasts from frame to frame, so it neither shows in the scatter nor averages out.
constexpr double kDriftFactor = 2;
constexpr double kToleranceSigmas = 4.5;
constexpr double kLeastTolerancePx = 0.7;
constexpr int kMaxStrikes = 3;
constexpr int kLeastWithParallax = 15;
constexpr double kResumedUnitSigma = 0.02;

}  // namespace

Window::Window(const Rig& rig, const Settings& settings)
    : tracks(rig),
      sonar(rig),
      is_stereo_(rig.second_camera().has_value()),
      max_keyframes_(window_capacity(settings.max_keyframes) - 1),
      patience_frames_(settings.retrack_frames),
      max_tracks_(3 * static_cast<std::size_t>(settings.max_features)) {
  if (const auto second = rig.second_camera()) {
    problem.T_second_first = rig.sensors[*second].T_body_sensor.inverse() *
                             rig.sensors[rig.find(SensorType::camera).value_or(0)].T_body_sensor;
  }
}

bool Window::matches(const WindowPrior& prior) const {
  return prior.count == count() + 1 &&
         std::ranges::equal(times_, std::span(prior.frames).first(count()), {}, {}, &WindowFrame::time_ns);
}

double Window::tolerance_px() const {
  return std::max(kLeastTolerancePx, kToleranceSigmas * noise_px_);
}

bool Window::manoeuvres() const {
  constexpr double kLeastShareOfPath = 0.015;
  constexpr double kLeastShareOfScene = 0.003;
  const Vec3& path = problem.poses.back().translation;
  double bend = 0;
  for (int k = 1; k + 1 < count(); ++k) {
    const double share = to_seconds(times_[k] - times_[0]) / to_seconds(times_.back() - times_[0]);
    bend = std::max(bend, (problem.poses[k].translation - share * path).norm());
  }
  return bend > std::max(kLeastShareOfPath * path.norm(), kLeastShareOfScene / tracks.scene_inverse_depth());
}

void Window::add_frame(TimeNs time_ns, const TrackedFrame& tracked) {
  problem.poses.push_back(problem.poses.empty() ? Pose() : problem.poses.back());
  problem.sigma_px = (tracked.given ? 1 : kDriftFactor) * noise_px_;
  times_.push_back(time_ns);
  tracks.observe(tracked, problem.newest_frame());
}

void Window::remove_newest() {
  tracks.forget_from(problem.newest_frame());
  problem.poses.pop_back();
  times_.pop_back();
}

void Window::remove_oldest() {
  sonar.leave_oldest(problem);
  const Pose T_new_old = problem.poses[1].inverse();
  problem.poses.erase(problem.poses.begin());
  times_.erase(times_.begin());
  ++problem.first_frame;
  for (Pose& pose : problem.poses) {
    pose = T_new_old * pose;
    pose.rotation.normalize();
  }
  problem.poses[0] = {};
  tracks.move_frame(T_new_old);
}

void Window::clear() {
  problem.first_frame = 0;
  problem.poses.clear();
  problem.points.clear();
  times_.clear();
  has_parallax_ = false;
  noise_px_ = sound_noise_px_;
  tracks.all().clear();
  sonar.clear();
}

int Window::check_newest() {
  const Cameras cameras(problem);
  int inliers = 0;
  for (auto& [id, track] : tracks.all()) {
    if (track.unseen > 0) continue;
    const Vec3 before = track.coordinates;
    // A track that has begun again has only this sighting, and would fit it wherever it is.
    const bool is_lone = track.frame_count() == 1;
    const bool has_slipped =
        is_lone && cameras.error_px(track, track.sightings[0]).norm() > 2 * tolerance_px();
    PointFit fit = fit_point(track, cameras, problem.sigma_px);
    if (fit.worst_px > tolerance_px() && track.sightings.back().by_second) {
      track.sightings.pop_back();
      track.coordinates = before;
      fit = fit_point(track, cameras, problem.sigma_px);
    }
    if (!has_slipped && fit.worst_px <= tolerance_px() &&
        track.inverse_depth() > -3 * fit.inverse_depth_sigma) {
      track.inverse_depth_sigma = fit.inverse_depth_sigma;
      track.strikes = 0;
      ++inliers;
      continue;
    }
    track.coordinates = before;
    track.forget_from(problem.newest_frame());
    if (++track.strikes == kMaxStrikes) bad_features.push_back(id);
  }
  return inliers;
}

void Window::gather_points() {
  problem.points.clear();
  for (auto& [id, track] : tracks.all()) {
    if (track.frame_count() >= 2) problem.points.push_back(&track);
  }
}

void Window::adjust(double scale_sigma) {
  tracks.guess_depths();
  gather_points();
  if (!problem.baseline) sonar.match(problem, scale_sigma);
  solve_window(problem, system);
  cull();
  tracks.guess_depths();

  const auto fixes_depth = [](const auto& entry) { return entry.second.has_parallax(); };
  const bool had_parallax =
      std::exchange(has_parallax_, std::ranges::count_if(tracks.all(), fixes_depth) >= kLeastWithParallax);
  if (has_parallax_) sound_noise_px_ = noise_px_;
  if (!is_stereo_ && has_parallax_ && !had_parallax && !problem.baseline) {
    // Under way again: the remembered depths hand the unit back to the path.
    problem.baseline =
        UnitBaseline{problem.newest_frame(), problem.poses.back().translation, kResumedUnitSigma};
  }
}

void Window::cull() {
  const Cameras cameras(problem);
  std::vector<double> variances;
  for (auto entry = tracks.all().begin(); entry != tracks.all().end();) {
    Track& track = entry->second;
    if (track.frame_count() >= 2) {
      const PointFit fit = fit_point(track, cameras, problem.sigma_px);
      const double freedom = 2.0 * static_cast<double>(track.sightings.size()) - 3;
      // Scaled so that the median of a χ² is its mean.
      variances.push_back(fit.squared_sum_px / freedom / std::pow(1 - 2 / (9 * freedom), 3));
      track.inverse_depth_sigma = fit.inverse_depth_sigma;
      if (fit.worst_px > tolerance_px() || track.inverse_depth() < -3 * fit.inverse_depth_sigma) {
        if (track.unseen == 0) bad_features.push_back(entry->first);
        entry = tracks.all().erase(entry);
        continue;
      }
    }
    ++entry;
  }
  problem.points.clear();
  if (variances.size() < 10) return;
  noise_weight_ = std::min(noise_weight_ + 1, 5.0);
  noise_px_ += (std::sqrt(median_of(variances)) - noise_px_) / noise_weight_;
  noise_px_ = std::clamp(noise_px_, kLeastNoisePx, kMostNoisePx);
}

void Window::adopt(const TrackedFrame& tracked) {
  std::erase_if(tracks.all(), [this](const auto& entry) {
    return entry.second.sightings.empty() &&
           (entry.second.unseen > patience_frames_ || entry.second.strikes > 0);
  });
  tracks.adopt(tracked, problem, max_tracks_);
  for (const std::uint64_t id : bad_features) {
    const auto found = tracks.all().find(id);
    if (found != tracks.all().end() && found->second.frame_count() < 2) tracks.all().erase(found);
  }
}

}  // namespace reckon
